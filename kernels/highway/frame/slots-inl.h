// Giving slots to the clips that a character wants, without a pop. Assignment in kernels/slots.hpp has the rules.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

#ifndef CROWDBLEND_EACH_SLOT
#define CROWDBLEND_EACH_SLOT(s) \
  CROWDBLEND_UNROLL(4)          \
  for (std::size_t s = 0, s##_end = size(); s < s##_end; ++s)
#endif

/// One block's slots. `Size` is their number, or 0 for one known only at run time, whose loops are not unrolled.
template <std::size_t Size, bool States>
class SlotBlock {
 public:
  HWY_INLINE SlotBlock(const Assignment& planes, std::size_t first, const BlendFactors& step)
      : p_(planes), i_(first), hurry_(step.top_speed), snaps_(step.snaps) {}

  HWY_INLINE void assign() {
    const Mask lagged = States && p_.lagging != nullptr ? load(p_.lagging + i_) > 0.0f : no_lanes();
    match();
    if (snaps_ || size() == 1) drop_unwanted(~lagged);
    release();
    Mask waits = no_lanes();
    // In most updates, every wanted clip has its slot already.
    if (any(sum_of(unplaced_) > 0.0f)) {
      const Floats missing = place();
      waits = missing > 0.0f;
      if (any(waits)) make_room(waits, missing);
      start_empty_mixes();
    }
    if (States && p_.lagging != nullptr) catch_up(waits | lagged, waits);
    CROWDBLEND_EACH_SLOT(s) {
      store(p_.mix[s] + i_, mix_[s]);
      store(p_.targets[s] + i_, target_[s]);
    }
  }

 private:
  static constexpr std::size_t room = Size > 0 ? Size : max_active_clips;

  HWY_INLINE std::size_t size() const { return Size > 0 ? Size : p_.slots; }
  HWY_INLINE Floats leaving(std::size_t s) const { return States ? load(p_.leaving[s] + i_) : 0.0f; }

  HWY_INLINE Floats sum_of(const Floats (&values)[room]) const {
    Floats sum = 0.0f;
    CROWDBLEND_EACH_SLOT(s) sum = sum + values[s];
    return sum;
  }

  /// Finds each wanted clip among the live slots of the current state. A state with no share yet has none.
  HWY_INLINE void match() {
    CROWDBLEND_EACH_SLOT(w) unplaced_[w] = load(p_.wanted.weights[w] + i_);
    CROWDBLEND_EACH_SLOT(s) {
      mix_[s] = load(p_.mix[s] + i_);
      if (States) mix_[s] = keep(load(p_.shares + i_) > 0.0f, mix_[s]);
      const Ints clip = load(p_.clips[s] + i_) | to_ints(equal(mix_[s], 0.0f));
      Ints target = 0;
      CROWDBLEND_EACH_SLOT(w) {
        const Mask same = equal(clip, load(p_.wanted.clips[w] + i_));
        target = target | bits_of(keep(same, unplaced_[w]));
        unplaced_[w] = drop(same, unplaced_[w]);
      }
      target_[s] = from_bits(target);
    }
  }

  /// Where weights snap, an unwanted clip has left by the end of this update.
  HWY_INLINE void drop_unwanted(const Mask& snaps) {
    CROWDBLEND_EACH_SLOT(s) mix_[s] = drop(snaps & equal(target_[s], 0.0f), mix_[s]);
  }

  /// Empties the free slots.
  HWY_INLINE void release() {
    CROWDBLEND_EACH_SLOT(s) {
      const Mask is_free = equal(mix_[s] + leaving(s), 0.0f);
      store(p_.clips[s] + i_, drop(is_free, load(p_.clips[s] + i_)));
      if (p_.rates.data != nullptr) store(p_.rates[s] + i_, drop(is_free, load(p_.rates[s] + i_)));
      if (p_.positions.data != nullptr) {
        store(p_.positions[s] + i_, select(is_free, no_value, load(p_.positions[s] + i_)));
      }
    }
  }

  /// Gives each free slot the heaviest clip without one, and returns the weight of those that are left.
  HWY_INLINE Floats place() {
    CROWDBLEND_EACH_SLOT(s) {
      Mask is_free = equal(mix_[s] + leaving(s), 0.0f);
      Ints clip = load(p_.clips[s] + i_);
      CROWDBLEND_EACH_SLOT(w) {
        const Mask takes = is_free & (bits_of(unplaced_[w]) > 0);
        clip = clip | keep(takes, load(p_.wanted.clips[w] + i_));
        target_[s] = from_bits(bits_of(target_[s]) | bits_of(keep(takes, unplaced_[w])));
        unplaced_[w] = drop(takes, unplaced_[w]);
        is_free = except(is_free, takes);
      }
      store(p_.clips[s] + i_, clip);
    }
    return sum_of(unplaced_);
  }

  /// The slot to hurry out, or -1. It is not the last of its state's, or of the outgoing ones: another must take its
  /// weight.
  HWY_INLINE Ints lightest_unwanted(const Mask& waits, const Floats& all_mix, const Floats& all_leaving) const {
    Ints victim = -1;
    Floats lightest = keep(waits, Floats(2.0f));
    CROWDBLEND_EACH_SLOT(s) {
      Mask may_go = equal(target_[s], 0.0f) & (mix_[s] > 0.0f) & (mix_[s] < all_mix);
      if (States) may_go = may_go | ((leaving(s) > 0.0f) & (leaving(s) < all_leaving));
      const Floats weight = States ? mul_add(mix_[s], load(p_.shares + i_), leaving(s)) : mix_[s];
      const Mask lighter = may_go & (weight < lightest);
      victim = select(lighter, index_of(s), victim);
      lightest = select(lighter, weight, lightest);
    }
    return victim;
  }

  /// Takes up to `most` from the victim, and gives it to the others in proportion. Returns what the others then have.
  HWY_INLINE Floats cut(Floats (&weights)[room], const Ints& victim, const Floats& most) const {
    Floats taken = 0.0f;
    Floats others = 0.0f;
    CROWDBLEND_EACH_SLOT(s) {
      taken = taken + keep(equal(victim, index_of(s)), min(weights[s], most));
      others = others + drop(equal(victim, index_of(s)), weights[s]);
    }
    const Floats gain = keep(taken > 0.0f, taken / others);
    CROWDBLEND_EACH_SLOT(s)
    weights[s] =
        select(equal(victim, index_of(s)), weights[s] - taken, at_most_one(mul_add(weights[s], gain, weights[s])));
    return others + taken;
  }

  /// Until the waiting clips have slots, the weight that they want stays with those that play.
  HWY_INLINE void make_room(const Mask& waits, const Floats& missing) {
    Floats outgoing[room];
    CROWDBLEND_EACH_SLOT(s) outgoing[s] = leaving(s);
    const Ints victim = lightest_unwanted(waits, sum_of(mix_), sum_of(outgoing));
    const Floats staying = cut(mix_, victim, States && p_.lagging != nullptr ? load(p_.growth + i_) : hurry_);
    if (States) cut(outgoing, victim, load(p_.growth + i_));
    const Floats stand_in = keep(staying > 0.0f, missing / staying);
    CROWDBLEND_EACH_SLOT(s) {
      const Mask goes = equal(victim, index_of(s));
      target_[s] = drop(goes, mul_add(mix_[s], stand_in, target_[s]));
      if (States) store(p_.leaving[s] + i_, outgoing[s]);
      if (p_.rates.data != nullptr)
        store(p_.rates[s] + i_, drop(goes & (load(p_.rates[s] + i_) > 0.0f), load(p_.rates[s] + i_)));
    }
  }

  /// A new character, or a state that is just being entered, starts at those of its targets that have slots.
  HWY_INLINE void start_empty_mixes() {
    const Mask empty = equal(sum_of(mix_), 0.0f);
    if (HWY_LIKELY(!any(empty))) return;
    const Floats placed = max(sum_of(target_), 1e-30f);
    CROWDBLEND_EACH_SLOT(s) {
      target_[s] = select(empty, target_[s] / placed, target_[s]);
      mix_[s] = select(empty, target_[s], mix_[s]);
    }
  }

  /// With no smoothing the mix becomes its targets, so these are held back instead.
  HWY_INLINE void catch_up(const Mask& lags, const Mask& waits) {
    // The weight of clips that were just dropped goes to the targets at once.
    const Floats dropped = keep(lags, max(1.0f - sum_of(mix_), 0.0f));
    CROWDBLEND_EACH_SLOT(s) mix_[s] = at_most_one(mul_add(target_[s], dropped, mix_[s]));
    Floats twice_way = 0.0f;
    CROWDBLEND_EACH_SLOT(s) twice_way = twice_way + abs(target_[s] - mix_[s]);
    const Floats twice_step = 2.0f * load(p_.growth + i_);
    const Mask falls_short = lags & (twice_way > twice_step);
    const Floats share = twice_step / twice_way;
    CROWDBLEND_EACH_SLOT(s) target_[s] = select(falls_short, mul_add(target_[s] - mix_[s], share, mix_[s]), target_[s]);
    store(p_.lagging + i_, keep(falls_short | waits, Floats(1.0f)));
  }

  const Assignment& p_;
  std::size_t i_;
  /// The most weight that a clip which is hurried out loses in this update.
  float hurry_;
  bool snaps_;
  Floats mix_[room];
  Floats target_[room];
  /// The weights of the wanted clips that have no slot.
  Floats unplaced_[room];
};

template <std::size_t Size, bool States>
void assign_as(const BlendFactors step, const Assignment planes, std::size_t count) {
  for (std::size_t i = 0; i < count; i += block) SlotBlock<Size, States>(planes, i, step).assign();
}

/// Three and four slots are what a blend of two dimensions needs, and have code of their own.
template <bool States>
void assign_any(const BlendFactors& step, const Assignment& planes, std::size_t count) {
  (planes.slots == 3   ? assign_as<3, States>
   : planes.slots == 4 ? assign_as<4, States>
                       : assign_as<0, States>)(step, planes, count);
}

void assign(const BlendStep& step, const Assignment& planes, std::size_t count) {
  (planes.shares != nullptr ? assign_any<true> : assign_any<false>)(step.derived, planes, count);
}

constexpr AssignKernel slots_entry = assign;

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AssignKernel> slots = CROWDBLEND_PER_TARGET(slots_entry);
}  // namespace crowdblend::detail::highway
#endif
