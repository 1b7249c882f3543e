// The clip whose index is the input, rounded down.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/simd/inputs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// Calls `write(i, state)` for each block, with state 0 for an input that names none, and returns how many did.
template <class Write>
HWY_INLINE std::size_t for_each_state(const void* tables, const Batch& batch, const Write& write) {
  assert(batch.count % block == 0);
  const auto state_count = static_cast<float>(static_cast<const Layout*>(tables)->positions.size());
  std::size_t valid_count = 0;
  for (std::size_t i = 0; i < batch.count; i += block) {
    const Floats wanted = load(batch.x + i);
    const Mask valid = (wanted >= 0.0f) & (wanted < state_count);
    valid_count += count_lanes(valid);
    write(i, nearest_ints(floor(keep(valid, wanted))));
  }
  return batch.count - valid_count;
}

std::size_t dense(const void* tables, Batch batch, Planes<float> weights) {
  const std::size_t state_count = static_cast<const Layout*>(tables)->positions.size();
  return for_each_state(tables, batch, [&](std::size_t i, const Ints& state) HWY_ATTR {
    for (std::size_t clip = 0; clip < state_count; ++clip)
      store_output(weights[clip] + i, keep(equal(state, index_of(clip)), Floats(1.0f)));
  });
}

std::size_t sparse(const void* tables, Batch batch, ClipWeights out) {
  return for_each_state(tables, batch, [&](std::size_t i, const Ints& state) HWY_ATTR {
    store(out.clips[0] + i, state);
    store(out.weights[0] + i, Floats(1.0f));
  });
}

std::size_t one_candidate(const void* /*tables*/) { return 1; }

constexpr AlgorithmKernels states_entry{block, dense, sparse, one_candidate};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AlgorithmKernels> states = CROWDBLEND_PER_TARGET(states_entry);
}  // namespace crowdblend::detail::highway
#endif
