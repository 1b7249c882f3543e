// What a Crowd holds.
#pragma once

#include "crowdblend/crowd.hpp"
#include "kernels/tables/host_memory.hpp"
#include "src/batch/parallel.hpp"
#include "src/crowd/fields.hpp"
#include "src/crowd/handles.hpp"

namespace crowdblend::detail {

struct CrowdState {
  CrowdState(const BlendTree& owner, const CrowdDesc& settings);

  std::size_t size() const { return handles.size(); }
  Planes<float> planes(Field field) {
    return {storage.plane(field.first), storage.view().column_stride() / std::ptrdiff_t{sizeof(float)}};
  }
  Matrix<const float> view(Field field) const {
    return {{storage.plane(field.first), size()}, field.count, storage.view().column_stride()};
  }

  std::size_t grain() const { return holder.grain(*this); }

  /// Makes room for `wanted` characters in all, with `ahead` doubling the room if it must grow.
  Result<Done> reserve(std::size_t wanted, bool ahead);
  /// Sets a character's values from a row of Fields::values().
  void write(std::size_t index, const float* row) noexcept;

  /// Keeps `tree` alive.
  BlendTree blend_tree;
  const Tree& tree;
  CrowdDesc desc;
  const KernelInfo& kernel;
  const Holder& holder;
  SlotPlan plan;
  Fields fields;
  ScratchFields scratch_fields;
  /// The parameters of Conditioning::movement that there are.
  std::array<std::optional<std::size_t>, 2> movement;
  /// The values of a character that was just added.
  std::vector<float> newcomer;
  /// Whole blocks of max_block characters. Those past the last character are updated too, so they hold valid values.
  HostPlanes<float> storage;
  /// A plane for each worker, which holds the ScratchFields of one run. An update starts no more tasks than there
  /// are planes, however many workers its pool has.
  HostPlanes<float> scratch;
  Handles handles;
  /// Set while update_parallel() checks a list of crowds for repeats.
  bool listed = false;
};

/// One run of a crowd's characters: its planes and its scratch.
struct RunPlanes {
  /// For a weighed run, or less.
  RunPlanes(CrowdState& state, const Range& range)
      : crowd(state),
        kernel(state.kernel),
        fields(state.fields),
        scratch_fields(state.scratch_fields),
        first(range.first),
        count(range.count),
        all(state.planes({}).from(range.first)),
        short_lived{state.scratch.plane(range.worker), pitch_for(scratch_fields.run)},
        long_lived{short_lived.data + scratch_fields.run_floats(), pitch_for(range.count)} {}

  /// One of the runs that make it up.
  RunPlanes part(std::size_t offset) const {
    RunPlanes run = *this;
    run.first += offset;
    run.count = std::min(scratch_fields.run, count - offset);
    run.all = all.from(offset);
    run.long_lived = long_lived.from(offset);
    return run;
  }

  // Each is null for a field that has no planes.
  Planes<float> operator[](Field field) const { return planes_in(all, field); }
  Planes<float> scratch(Field field) const { return planes_in(short_lived, field); }
  Planes<float> long_scratch(Field field) const { return planes_in(long_lived, field); }

  CrowdState& crowd;
  const KernelInfo& kernel;
  const Fields& fields;
  const ScratchFields& scratch_fields;
  std::size_t first;
  std::size_t count;
  Planes<float> all;
  Planes<float> short_lived;
  Planes<float> long_lived;

 private:
  static std::ptrdiff_t pitch_for(std::size_t characters) {
    return static_cast<std::ptrdiff_t>(ScratchFields::pitch_for(characters));
  }
  static Planes<float> planes_in(Planes<float> planes, Field field) {
    return {field ? planes[field.first] : nullptr, planes.stride};
  }
};

/// Writes the times of some characters' clips from their positions. Expects a FloatMode.
void update_times(CrowdState& crowd, std::size_t first, std::size_t count) noexcept;

/// `dt` must be valid, and the caller must hold no FloatMode unless `threads` is `caller`.
Report update_crowd(CrowdState& crowd, float dt, Threads threads) noexcept;

}  // namespace crowdblend::detail
