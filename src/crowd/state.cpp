#include "src/crowd/state.hpp"

#include "src/access.hpp"
#include "src/batch/staging.hpp"

namespace crowdblend::detail {

Fields::Fields(const Tree& tree, const CrowdDesc& desc) {
  std::size_t next = 0;
  const auto take = [&](std::size_t count, bool needed = true) {
    const Field field{next, needed ? count : 0};
    next = field.end();
    return field;
  };
  const std::size_t leaves = tree.leaves.size();
  parameters = take(tree.parameters.size());
  smoothed_parameters = take(tree.parameters.size(), desc.conditioning.smoothing_speed > 0);
  facing = take(2, desc.conditioning.following.has_value());
  fresh = take(1);
  weights = take(leaves);
  rates = take(leaves, desc.smoothing.mode == SmoothingMode::spring);
  phase = take(1);
  duration = take(1);
  active_clips = take(desc.active_slots);
  active_weights = take(desc.active_slots);
  active_times = take(desc.active_slots);
  targets = take(leaves, desc.smoothing.mode != SmoothingMode::none && leaves > max_clips);
}

CrowdState::CrowdState(const BlendTree& blend_tree, const CrowdDesc& settings)
    : handle(blend_tree),
      tree(*Access::inside(handle)),
      desc(settings),
      kernel(info_of(settings.kernel)),
      fields(tree, desc),
      storage(fields.targets.end(), 0) {}

Result<Done> CrowdState::reserve(std::size_t wanted, bool ahead) {
  if (wanted > max_characters) {
    return Error{ErrorCode::limit_exceeded,
                 std::to_string(wanted) + " characters do not fit; a crowd holds up to 2^30"};
  }
  if (wanted <= storage.size()) return Done{};
  const std::size_t room = round_up(ahead ? std::clamp(2 * storage.size(), wanted, max_characters) : wanted, max_block);
  PlaneStorage<float> larger(fields.targets.end(), room);
  handles.reserve(room);
  for (std::size_t plane = 0; plane < fields.values(); ++plane)
    std::memcpy(larger.plane(plane), storage.plane(plane), size() * sizeof(float));
  storage = std::move(larger);
  return Done{};
}

void CrowdState::write(std::size_t index, const float* row) noexcept {
  for (std::size_t plane = 0; plane < fields.values(); ++plane)
    std::memcpy(storage.plane(plane) + index, row + plane, sizeof(float));
}

}  // namespace crowdblend::detail
