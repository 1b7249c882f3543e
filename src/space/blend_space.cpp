#include "crowdblend/blend_space.hpp"

#include "kernels/float_mode.hpp"
#include "src/space/space.hpp"
#include "src/space/validate.hpp"

namespace crowdblend {
namespace detail {

Result<std::shared_ptr<const Space>> build_space(const BlendSpaceDesc& desc) {
  const FloatMode mode;
  if (auto valid = validate(desc); !valid) return valid.error();

  auto space = std::make_shared<Space>();
  space->desc = desc;
  space->algorithm = find_algorithm(desc.algorithm);
  if (space->algorithm->build == nullptr) {
    return space_error(desc, "a direct space has a parameter for each clip; build a BlendTree", ErrorCode::unsupported);
  }
  space->axes = axis_maps(desc, space->algorithm->dimensions);
  auto positions = mapped_positions(desc, space->algorithm->dimensions, space->axes.value_or(AxisMaps()));
  if (!positions) return positions.error();
  space->layout.positions = *std::move(positions);

  auto tables = space->algorithm->build(desc, space->layout);
  if (!tables) return tables.error();
  space->highway_tables = *tables;
  if (space->algorithm->build_xsimd != nullptr) space->xsimd_tables = space->algorithm->build_xsimd(space->layout);
  return std::shared_ptr<const Space>(std::move(space));
}

}  // namespace detail

Result<BlendSpace> BlendSpace::build(const BlendSpaceDesc& desc) {
  for (std::size_t i = 0; i < desc.clips.size(); ++i) {
    if (!desc.clips[i].space) continue;
    return detail::space_error(desc, detail::clip_label(desc, i) + " is a nested space; build a BlendTree",
                               ErrorCode::unsupported);
  }
  auto space = detail::build_space(desc);
  if (!space) return space.error();
  return BlendSpace(*space);
}

std::size_t BlendSpace::clip_count() const noexcept { return inside_->clip_count(); }
Algorithm BlendSpace::algorithm() const noexcept { return inside_->desc.algorithm; }
const BlendSpaceDesc& BlendSpace::desc() const noexcept { return inside_->desc; }

}  // namespace crowdblend
