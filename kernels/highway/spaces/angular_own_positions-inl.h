// Angle bracketing over each character's own clip positions, with nothing precomputed.
//
// One pass gives every clip an integer key that rises with its angle to the input, and keeps the least and the
// greatest. Only those two get a true arctangent.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/simd/angles-inl.h"
#include "kernels/highway/spaces/own_positions-inl.h"
#include "kernels/tables/geometry.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// Keys have 2^32 to the turn, and the clip in their low byte. As unsigned numbers, the least is the nearest clip
/// clockwise from the input and the greatest the nearest anticlockwise. No key is 0, so that stands for a clip that is
/// off the ring.
HWY_INLINE Ints key_of(const Points& clip, const Ints& index, const Points& p) {
  const Floats along = mul_add(clip.x, p.x, clip.y * p.y);
  const Floats across = neg_mul_add(clip.y, p.x, clip.x * p.y);
  // From just over 2 to just under 4, where a float's bits rise evenly: by 0.5 to 1 a radian.
  const Floats turn = mul_add(along / (abs(along) + abs(across)), -0.999999f, 3.0f);
  return shift_left<8>(bits_of(turn) ^ shift_right<31>(bits_of(across))) | index;
}

/// Clips whose keys are closer than this may be less than min_clip_angle apart.
constexpr auto close_keys = static_cast<std::int32_t>(2 * min_clip_angle * 0x1p30);

/// Writes each clip's key to its plane, and returns the idle clip, or -1.
HWY_INLINE Ints store_keys(OwnClips& clips, const Points& p, Planes<float> keys) {
  Ints idle = -1;
  Ints index = index_of(clips.count());
  for (std::size_t clip = clips.count(); clip-- > 0;) {
    index = index - 1;
    const Points position = clips.position(clip);
    const Mask at_origin = squared_length(position.x, position.y) <= near_distance * near_distance;
    idle = select(at_origin, index, idle);
    store_output(keys[clip], drop(at_origin, from_bits(key_of(position, index, p))));
  }
  return idle;
}

/// The keys of the ring clips on either side of the input, or 0 if there is no ring.
struct Sides {
  Ints start;
  Ints end;
  /// A side may share its direction with another clip, so the wrong one may have been chosen.
  Mask in_doubt;
};

HWY_INLINE Sides find_sides(Planes<const float> keys, std::size_t clip_count) {
  // The least key is the greatest when negated, and a clip off the ring is then still 0.
  Ints least = 0;
  Ints next_least = 0;
  Ints greatest = 0;
  Ints next_greatest = 0;
  for (std::size_t clip = 0; clip < clip_count; ++clip) {
    const Ints key = bits_of(load(keys[clip]));
    const Ints negated = Ints(0) - key;
    next_least = max_unsigned(next_least, min_unsigned(least, negated));
    next_greatest = max_unsigned(next_greatest, min_unsigned(greatest, key));
    least = max_unsigned(least, negated);
    greatest = max_unsigned(greatest, key);
  }
  const Ints start = Ints(0) - least;
  const Ints gap = min_unsigned(min_unsigned(least - next_least, greatest - next_greatest), start - greatest);
  return {start, greatest, except(equal(min_unsigned(gap, close_keys), gap), equal(next_greatest, 0))};
}

/// Takes off the ring each clip that shares its direction with an earlier one. Quadratic, and so run only if needed.
HWY_NOINLINE void drop_shared_directions(OwnClips clips, Planes<float> keys) {
  for (std::size_t later = 1; later < clips.count(); ++later) {
    const Points position = clips.position(later);
    Mask shared = no_lanes();
    for (std::size_t earlier = 0; earlier < later; ++earlier) {
      const Points relative = relative_to(clips.position(earlier), position);
      const Mask close = abs(relative.y) < relative.x * static_cast<float>(min_clip_angle);
      shared = shared | except(close, equal(bits_of(load(keys[earlier])), 0));
    }
    store(keys[later], drop(shared, load(keys[later])));
  }
}

/// Replaces `clip`, in the given lanes, by the first clip of least radius. Radii often differ by less than a float
/// can tell, so this is in double.
HWY_NOINLINE void find_least_radius(const OwnClips& clips, Lanes wanted, std::int32_t* clip) {
  for (const std::size_t lane : wanted) {
    std::size_t best = 0;
    for (std::size_t other = 1; other < clips.count(); ++other) {
      if (clips.squared_radius(other, lane) < clips.squared_radius(best, lane)) best = other;
    }
    clip[lane] = static_cast<std::int32_t>(best);
  }
}

/// In [0, 2 pi].
HWY_INLINE Floats anticlockwise_angle(const Points& from, const Points& to) {
  const Points relative = relative_to(from, to);
  const Floats angle = unsigned_angle(relative.x, relative.y);
  return select(relative.y < 0.0f, 2 * pi - angle, angle);
}

HWY_INLINE void weigh_angular(OwnClips& clips, const Points& input, Planes<float> weights) {
  const Floats speed = length(input);
  const Mask at_origin = speed <= near_distance;
  const Points p{select(at_origin, 1.0f, input.x), input.y};  // Any direction will do there.

  Ints rest_clip = store_keys(clips, p, weights);
  Sides sides = find_sides(weights, clips.count());
  if (HWY_UNLIKELY(any(sides.in_doubt))) {
    drop_shared_directions(clips, weights);
    sides = find_sides(weights, clips.count());
  }
  const Ints start_clip = sides.start & 0xFF;
  const Ints end_clip = sides.end & 0xFF;
  const auto [start, end] = clips.positions_of(start_clip, end_clip);

  const Floats past_start = anticlockwise_angle(start, p);
  const Floats share = past_start / (past_start + anticlockwise_angle(p, end));
  const Floats toward_end = drop(equal(start_clip, end_clip), share);
  const Floats toward_start = 1.0f - toward_end;
  const Floats ring_radius = mul_add(toward_end, length(end), toward_start * length(start));
  const Mask has_idle = rest_clip > Ints(-1);
  const Mask rests = at_origin | equal(sides.end, 0);
  const Floats reach = drop(rests, select(has_idle, min(speed / ring_radius, 1.0f), 1.0f));

  if (const Mask lost = except(at_origin, has_idle); HWY_UNLIKELY(any(lost))) {
    std::int32_t found[block];
    store(found, rest_clip);
    find_least_radius(clips, Lanes(lost), found);
    rest_clip = load(found);
  }
  // With no idle, the rest clip has weight only where the sides have none.
  const Floats on_start = toward_start * reach;
  const Floats on_end = toward_end * reach;
  const Floats on_rest = 1.0f - reach;
  Ints index = 0;
  for (std::size_t clip = 0; clip < clips.count(); ++clip, index = index + 1) {
    const Floats on_ring = select(equal(start_clip, index), on_start, keep(equal(end_clip, index), on_end));
    store(weights[clip], select(equal(rest_clip, index), on_rest, on_ring));
  }
}

constexpr OwnPositionKernel angular_own_positions_entry{.block = block, .dense = with_own_positions<weigh_angular>};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<OwnPositionKernel> angular_own_positions = CROWDBLEND_PER_TARGET(angular_own_positions_entry);
}  // namespace crowdblend::detail::highway
#endif
