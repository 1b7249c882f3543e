// What a host sets between a crowd's updates.
#include <cfloat>

#include "kernels/float_mode.hpp"
#include "kernels/tables/exact.hpp"
#include "src/batch/checks.hpp"
#include "src/batch/operand.hpp"
#include "src/crowd/entering.hpp"
#include "src/crowd/settings.hpp"

namespace crowdblend {
namespace detail {
namespace {

CallResult<> check_range(const CrowdState& crowd, std::size_t first, std::size_t count) {
  if (first <= crowd.size() && count <= crowd.size() - first) return Done{};
  return call_error(ErrorCode::size_mismatch, "%zu values from index %zu do not fit a crowd of %zu", count, first,
                    crowd.size());
}

template <class T>
CallResult<> check_values(const CrowdState& crowd, Strided<const T> values, std::size_t first) {
  if (auto fits = check_range(crowd, first, values.size()); !fits) return fits;
  if (values.size() == 0 || values.data() != nullptr) return Done{};
  return call_error(ErrorCode::invalid_argument, "values is a null pointer");
}

CallResult<float*> plane_of(CrowdState& crowd, Parameter parameter) {
  if (parameter.index < crowd.fields.parameters.count) return crowd.planes(crowd.fields.parameters)[parameter.index];
  return call_error(ErrorCode::invalid_argument,
                    "parameter %u is not one of the tree's %zu; use BlendTree::find_parameter", parameter.index,
                    crowd.fields.parameters.count);
}

CallResult<float*> plane_of_rates(CrowdState& crowd) {
  if (crowd.fields.own_rate) return crowd.planes(crowd.fields.own_rate).data;
  return call_error(ErrorCode::unsupported, "this crowd keeps no rates; create it with own_rates");
}

CallResult<> set_value(const CallResult<std::size_t>& index, const CallResult<float*>& plane, float value) {
  if (!index) return index.error();
  if (!plane) return plane.error();
  (*plane)[*index] = value;
  return Done{};
}

template <class T>
CallResult<> set_values(const CrowdState& crowd, const CallResult<float*>& plane, Strided<const T> values,
                        std::size_t first) {
  if (!plane) return plane.error();
  if (auto valid = check_values(crowd, values, first); !valid || values.size() == 0) return valid;
  const FloatMode mode;
  copy_to_plane(values, *plane + first);
  return Done{};
}

template <class T>
CallResult<Report> set_local(CrowdState& crowd, const Vectors<T>& velocity, const Vectors<T>& facing,
                             std::size_t first) {
  if (crowd.desc.conditioning.following) {
    return call_error(ErrorCode::unsupported,
                      "this crowd keeps its own facing; set() its movement to the world velocity");
  }
  if (!crowd.movement[0] || !crowd.movement[1]) {
    return call_error(ErrorCode::unsupported,
                      "set_motion needs two movement parameters; name them in conditioning.movement");
  }
  const std::size_t count = velocity.x.size();
  if (auto fits = check_range(crowd, first, count); !fits) return fits.error();
  const Planes<float> parameters = crowd.planes(crowd.fields.parameters).from(first);
  return to_local(velocity, facing, crowd.desc.conditioning.unit_scale,
                  {{parameters[*crowd.movement[0]], count}, {parameters[*crowd.movement[1]], count}},
                  {crowd.desc.kernel});
}

Vec2 vector_at(const Vectors<const float>& vectors, std::size_t index) {
  return {value_at(vectors.x, index), value_at(vectors.y, index)};
}

/// In double, where no float's square overflows or vanishes.
double squared_length_of(Vec2 v) { return double{v.x} * v.x + double{v.y} * v.y; }

/// Expects a FloatMode.
CallResult<> check_facings(const CrowdState& crowd, const Vectors<const float>& facings, std::size_t first) {
  if (!crowd.fields.facing) {
    return call_error(ErrorCode::unsupported, "this crowd keeps no facings; create it with conditioning.following");
  }
  ViewCheck check(facings.x.size(), "facings.x");
  check.input("facings.x", facings.x);
  check.input("facings.y", facings.y);
  if (check.failed()) return check.error();
  if (auto fits = check_range(crowd, first, facings.x.size()); !fits) return fits;
  for (std::size_t i = 0; i < facings.x.size(); ++i) {
    const Vec2 facing = vector_at(facings, i);
    if (const double square = squared_length_of(facing); square > 0 && square <= DBL_MAX) continue;
    return call_error(ErrorCode::invalid_argument,
                      "at index %zu, the facing is (%g, %g); it must be finite and not (0, 0)", first + i,
                      static_cast<double>(facing.x), static_cast<double>(facing.y));
  }
  return Done{};
}

}  // namespace
}  // namespace detail

using namespace detail;

CallResult<> Crowd::set(Character character, Parameter parameter, float value) noexcept {
  return set_value(index_of(character), plane_of(*inside_, parameter), value);
}

CallResult<> Crowd::set(Parameter parameter, Strided<const float> values, std::size_t first) noexcept {
  return set_values(*inside_, plane_of(*inside_, parameter), values, first);
}

CallResult<> Crowd::set(Parameter parameter, Strided<const double> values, std::size_t first) noexcept {
  return set_values(*inside_, plane_of(*inside_, parameter), values, first);
}

CallResult<Report> Crowd::set_motion(const Vectors<const float>& velocity, const Vectors<const float>& facing,
                                     std::size_t first) noexcept {
  return set_local(*inside_, velocity, facing, first);
}

CallResult<Report> Crowd::set_motion(const Vectors<const double>& velocity, const Vectors<const double>& facing,
                                     std::size_t first) noexcept {
  return set_local(*inside_, velocity, facing, first);
}

CallResult<> Crowd::set_facing(Character character, Vec2 facing) noexcept {
  const auto index = index_of(character);
  if (!index) return index.error();
  return set_facing(Vectors<const float>{{&facing.x, 1}, {&facing.y, 1}}, *index);
}

CallResult<> Crowd::set_facing(const Vectors<const float>& facings, std::size_t first) noexcept {
  const FloatMode mode;
  if (auto valid = check_facings(*inside_, facings, first); !valid || facings.x.size() == 0) return valid;
  const Planes<float> planes = inside_->planes(inside_->fields.facing).from(first);
  for (std::size_t i = 0; i < facings.x.size(); ++i) {
    const Vec2 facing = vector_at(facings, i);
    const double length = square_root(squared_length_of(facing));
    planes[0][i] = static_cast<float>(facing.x / length);
    planes[1][i] = static_cast<float>(facing.y / length);
  }
  return Done{};
}

CallResult<> Crowd::set_rate(Character character, float rate) noexcept {
  return set_value(index_of(character), plane_of_rates(*inside_), rate);
}

CallResult<> Crowd::set_rate(Strided<const float> rates, std::size_t first) noexcept {
  return set_values(*inside_, plane_of_rates(*inside_), rates, first);
}

CallResult<> Crowd::set_phase(Character character, float phase) noexcept {
  const auto index = index_of(character);
  if (!index) return index.error();
  return set_phase({&phase, 1}, *index);
}

CallResult<> Crowd::set_phase(Strided<const float> phases, std::size_t first) noexcept {
  if (auto valid = check_values(*inside_, phases, first); !valid || phases.size() == 0) return valid;
  const FloatMode mode;
  for (std::size_t i = 0; i < phases.size(); ++i) {
    if (auto valid = check_phase(value_at(phases, i)); !valid) {
      return call_error(ErrorCode::invalid_argument, "at index %zu, %s", first + i, valid.error().message.c_str());
    }
  }
  for (std::size_t i = 0; i < phases.size(); ++i) jump_to_phase({*inside_, first + i}, value_at(phases, i));
  update_times(*inside_, first, phases.size());
  return Done{};
}

CallResult<> Crowd::set_progress(Character character, float progress) noexcept {
  const auto index = index_of(character);
  if (!index) return index.error();
  return set_progress({&progress, 1}, *index);
}

CallResult<> Crowd::set_progress(Strided<const float> progress, std::size_t first) noexcept {
  const Field field = inside_->fields.wanted_progress;
  if (!field)
    return call_error(ErrorCode::unsupported, "the tree has no synced leaf that plays once, and so no progress");
  if (auto valid = check_values(*inside_, progress, first); !valid) return valid;
  const FloatMode mode;
  for (std::size_t i = 0; i < progress.size(); ++i) {
    const float value = value_at(progress, i);
    if (value >= 0 && value <= 1) continue;
    return call_error(ErrorCode::invalid_argument, "at index %zu, progress is %g; it must be in [0, 1]", first + i,
                      value);
  }
  for (std::size_t i = 0; i < progress.size(); ++i) {
    inside_->planes(field).data[first + i] = std::max(value_at(progress, i), least_wanted_progress);
  }
  return Done{};
}

CallResult<> Crowd::restart(Character character) noexcept {
  const auto index = index_of(character);
  if (!index) return index.error();
  if (inside_->fields.restarting) inside_->planes(inside_->fields.restarting).data[*index] = 1;
  return Done{};
}

}  // namespace crowdblend
