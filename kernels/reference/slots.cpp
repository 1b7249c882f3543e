#include <numeric>
#include <optional>
#include <utility>

#include "kernels/reference/formula.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

/// The most that the smoothing moves a weight in this step; 1 if it snaps.
double top_speed(const BlendStep& step) {
  const Smoothing& smoothing = step.given;
  if (smoothing.mode == SmoothingMode::lerp) return double{smoothing.value} * step.dt;
  if (smoothing.mode == SmoothingMode::none || smoothing.value < 1e-6f) return 1;
  return (smoothing.mode == SmoothingMode::spring ? 2 / std::numbers::e : 1) * step.dt / smoothing.value;
}

/// Whether every weight is at its target after this step.
bool reaches_targets(const BlendStep& step) {
  const bool is_spring = step.given.mode == SmoothingMode::spring && step.given.value >= 1e-6f;
  return is_spring ? step.dt >= 10 * step.given.value : top_speed(step) >= 1;
}

using PerSlot = std::array<double, max_active_clips>;

double total(const PerSlot& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

/// One character's slots.
class SlotRow {
 public:
  SlotRow(const Assignment& planes, std::size_t i)
      : p_(planes), i_(i), share_(planes.shares != nullptr ? planes.shares[i] : 1) {
    for (std::size_t s = 0; s < p_.slots; ++s) {
      mix_[s] = share_ > 0 ? p_.mix[s][i] : 0;
      leaving_[s] = p_.leaving.data != nullptr ? p_.leaving[s][i] : 0;
      unplaced_[s] = p_.wanted.weights[s][i];
    }
  }

  /// `hurry` is the most weight that a clip which is hurried out loses.
  void assign(double hurry, bool snaps) {
    const bool lagged = p_.lagging != nullptr && p_.lagging[i_] > 0;
    for (std::size_t s = 0; s < p_.slots; ++s) match(s, (snaps || p_.slots == 1) && !lagged);
    for (std::size_t s = 0; s < p_.slots; ++s) {
      if (mix_[s] == 0 && leaving_[s] == 0) place(s);
    }
    const bool waits = total(unplaced_) > 0;
    if (waits) make_room(p_.lagging != nullptr ? p_.growth[i_] : hurry);
    if (const double placed = total(target_); total(mix_) == 0 && placed > 0) {
      for (std::size_t s = 0; s < p_.slots; ++s) mix_[s] = target_[s] /= placed;
    }
    if (p_.lagging != nullptr) p_.lagging[i_] = ((waits || lagged) && hold_back()) || waits ? 1 : 0;
    for (std::size_t s = 0; s < p_.slots; ++s) {
      p_.mix[s][i_] = static_cast<float>(mix_[s]);
      p_.targets[s][i_] = static_cast<float>(target_[s]);
      if (p_.leaving.data != nullptr) p_.leaving[s][i_] = static_cast<float>(leaving_[s]);
    }
  }

 private:
  void match(std::size_t s, bool snaps) {
    if (mix_[s] == 0) return;
    for (std::size_t w = 0; w < p_.slots; ++w) {
      if (p_.wanted.clips[w][i_] == p_.clips[s][i_]) target_[s] += std::exchange(unplaced_[w], 0);
    }
    if (snaps && target_[s] == 0) mix_[s] = 0;
  }

  void place(std::size_t s) {
    const auto w = static_cast<std::size_t>(std::ranges::find_if(unplaced_, [](double weight) { return weight > 0; }) -
                                            unplaced_.begin());
    p_.clips[s][i_] = w < p_.slots ? p_.wanted.clips[w][i_] : 0;
    if (w < p_.slots) target_[s] = std::exchange(unplaced_[w], 0);
    if (p_.rates.data != nullptr) p_.rates[s][i_] = 0;
    if (p_.positions.data != nullptr) p_.positions[s][i_] = no_value;
  }

  std::optional<std::size_t> lightest_unwanted() const {
    const auto has_company = [](const PerSlot& group, std::size_t s) {
      return group[s] > 0 && group[s] < static_cast<float>(total(group));
    };
    const auto weight = [&](std::size_t s) { return mix_[s] * share_ + leaving_[s]; };
    std::optional<std::size_t> victim;
    for (std::size_t s = 0; s < p_.slots; ++s) {
      const bool may_go = (target_[s] == 0 && has_company(mix_, s)) || has_company(leaving_, s);
      if (may_go && (!victim || weight(s) < weight(*victim))) victim = s;
    }
    return victim;
  }

  void make_room(double hurry) {
    const std::optional<std::size_t> victim = lightest_unwanted();
    if (victim) {
      const bool outgoing = leaving_[*victim] > 0;
      PerSlot& group = outgoing ? leaving_ : mix_;
      const double own = std::exchange(group[*victim], 0);
      const double taken = std::min<double>(own, outgoing ? p_.growth[i_] : hurry);
      const double others = total(group);
      for (double& weight : group) weight = std::min(weight * (others + taken) / others, 1.0);
      group[*victim] = own - taken;
      if (p_.rates.data != nullptr) p_.rates[*victim][i_] = std::min(p_.rates[*victim][i_], 0.0f);
    }
    PerSlot staying = mix_;
    if (victim) staying[*victim] = 0;
    if (total(staying) == 0) return;
    for (std::size_t s = 0; s < p_.slots; ++s) target_[s] += total(unplaced_) * staying[s] / total(staying);
  }

  /// Returns whether the mix falls short of its targets.
  bool hold_back() {
    const double dropped = std::max(1 - total(mix_), 0.0);
    for (std::size_t s = 0; s < p_.slots; ++s) mix_[s] = std::min(mix_[s] + target_[s] * dropped, 1.0);
    double way = 0;
    for (std::size_t s = 0; s < p_.slots; ++s) way += std::abs(target_[s] - mix_[s]) / 2;
    if (way <= p_.growth[i_]) return false;
    for (std::size_t s = 0; s < p_.slots; ++s) target_[s] = mix_[s] + (target_[s] - mix_[s]) * p_.growth[i_] / way;
    return true;
  }

  const Assignment& p_;
  std::size_t i_;
  double share_;
  PerSlot mix_{};
  PerSlot leaving_{};
  PerSlot target_{};
  PerSlot unplaced_{};
};

void assign(const BlendStep& step, const Assignment& planes, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) SlotRow(planes, i).assign(top_speed(step), reaches_targets(step));
}

}  // namespace

const AssignKernel slots = assign;

}  // namespace crowdblend::detail::reference
