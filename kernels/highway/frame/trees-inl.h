// The steps that join spaces into a tree, each over one plane.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/simd/inputs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

HWY_INLINE Mask is_within(ValidRange range, const Floats& value) {
  return (value >= range.lowest) & (value <= range.highest);
}

bool all_valid(ValidRange range, const float* values, std::size_t count) {
  Mask valid = ~no_lanes();
  for (std::size_t i = 0; i < count; i += block) valid = valid & is_within(range, load(values + i));
  return !any(~valid);
}

void flag_invalid(ValidRange range, const float* values, std::size_t count, float* flags) {
  for (std::size_t i = 0; i < count; i += block)
    store(flags + i, select(is_within(range, load(values + i)), load(flags + i), 1.0f));
}

std::size_t count_positive(const float* values, std::size_t count) {
  Floats largest = 0.0f;
  for (std::size_t i = 0; i < count; i += block) largest = max(largest, load(values + i));
  if (!any(largest > 0.0f)) return 0;
  std::size_t positive = 0;
  for (std::size_t i = 0; i < count; i += block) positive += count_lanes(load(values + i) > 0.0f);
  return positive;
}

void direct(const float* values, std::size_t count, float* weights, float* sums) {
  for (std::size_t i = 0; i < count; i += block) {
    const Floats value = load(values + i);
    const Floats weight = keep((value > 0.0f) & (value <= max_input), value);
    store(weights + i, weight);
    store(sums + i, load(sums + i) + weight);
  }
}

void limit(const float* sums, std::size_t count, float* factors) {
  for (std::size_t i = 0; i < count; i += block) store(factors + i, load(factors + i) / max(load(sums + i), 1.0f));
}

void multiply(const float* weights, const float* factors, std::size_t count, float* out) {
  for (std::size_t i = 0; i < count; i += block) store(out + i, min(load(weights + i) * load(factors + i), max_input));
}

constexpr TreeKernels trees_entry{all_valid, flag_invalid, count_positive, direct, limit, multiply};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<TreeKernels> trees = CROWDBLEND_PER_TARGET(trees_entry);
}  // namespace crowdblend::detail::highway
#endif
