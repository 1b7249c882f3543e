#include "src/crowd/state.hpp"

#include <cstring>

#include "src/access.hpp"
#include "src/batch/operand.hpp"

namespace crowdblend::detail {

CrowdState::CrowdState(const BlendTree& owner, const CrowdDesc& settings)
    : blend_tree(owner),
      tree(*Access::inside(blend_tree)),
      desc(settings),
      kernel(info_of(settings.kernel)),
      holder(holder_for(desc)),
      plan(holder.plan(tree, desc)),
      fields(tree, desc, plan),
      scratch_fields(tree, desc, plan, fields),
      storage(fields.values(), 0),
      handles(desc.memory) {}

Result<Done> CrowdState::reserve(std::size_t wanted, bool ahead) {
  if (wanted > max_characters) {
    return Error{ErrorCode::limit_exceeded,
                 std::to_string(wanted) + " characters do not fit; a crowd holds up to 2^30"};
  }
  if (wanted <= storage.size()) return Done{};
  const std::size_t room = round_up(ahead ? std::clamp(2 * storage.size(), wanted, max_characters) : wanted, max_block);
  HostPlanes<float> larger(fields.values(), room, desc.memory);
  // Several runs for each worker, so that scratch stays a small part of the memory on any machine.
  const std::size_t busy =
      room / std::max(2 * grain(), runs_per_worker * std::min(scratch_fields.weighed_run, playing_run));
  const std::size_t workers = busy < 2 ? 1 : std::min(busy, hardware_threads());
  HostPlanes<float> more_scratch(workers, scratch_fields.floats(room), desc.memory);
  handles.reserve(room);
  for (std::size_t plane = 0; plane < fields.values(); ++plane)
    std::memcpy(larger.plane(plane), storage.plane(plane), size() * sizeof(float));
  storage = std::move(larger);
  scratch = std::move(more_scratch);
  return Done{};
}

void CrowdState::write(std::size_t index, const float* row) noexcept {
  for (std::size_t plane = 0; plane < fields.values(); ++plane)
    std::memcpy(storage.plane(plane) + index, row + plane, sizeof(float));
}

}  // namespace crowdblend::detail
