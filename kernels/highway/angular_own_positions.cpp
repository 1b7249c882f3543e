// Angle bracketing over each character's own clip positions, with nothing precomputed.
//
// One pass gives every clip a cheap stand-in for its angle to the input, and keeps the least and the greatest. Only
// those two get a true arctangent.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/angular_own_positions.cpp"
#include <hwy/foreach_target.h>

#define CROWDBLEND_VECTORS (lanes == 8 ? 2 : 1)
#include "kernels/highway/angles-inl.h"
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/own_positions-inl.h"
#include "kernels/tables/tolerances.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// The turn of a clip that is not on the ring. Real turns are in [0, 4].
constexpr float off_ring = 16.0f;

/// Rises from 0 to 4 with the anticlockwise angle from `clip` to `p`, by 0.5 to 1 a radian.
HWY_INLINE Floats turn_to(const Points& clip, const Points& p) {
  const Points relative = relative_to(clip, p);
  const Floats cosine_like = relative.x / (abs(relative.x) + abs(relative.y));
  return select(relative.y < 0.0f, 3.0f + cosine_like, 1.0f - cosine_like);
}

/// Writes each clip's turn to its plane, and returns the idle clip, or -1.
HWY_INLINE Ints store_turns(OwnClips& clips, const Points& p, Planes<float> turns) {
  Ints idle = -1;
  for (std::size_t clip = clips.count(); clip-- > 0;) {
    const Points position = clips.position(clip);
    const Mask at_origin = squared_length(position.x, position.y) <= near_distance * near_distance;
    idle = select(at_origin, index_of(clip), idle);
    store(turns[clip], select(at_origin, off_ring, turn_to(position, p)));
  }
  return idle;
}

/// The ring clip with the least distance so far, on one side of the input.
struct Side {
  HWY_INLINE Side() : distance(off_ring / 2), runner_up(off_ring / 2), clip(-1), position{0.0f, 0.0f} {}

  HWY_INLINE void consider(const Floats& candidate, std::size_t index, const Points& where) {
    const Mask closer = candidate < distance;
    runner_up = min(runner_up, max(distance, candidate));
    distance = min(distance, candidate);
    clip = select(closer, index_of(index), clip);
    position = {select(closer, where.x, position.x), select(closer, where.y, position.y)};
  }

  Floats distance;
  Floats runner_up;
  Ints clip;
  Points position;
};

/// The nearest ring clip clockwise from the input for a `full_turn` of 0, and anticlockwise for one of 4.
HWY_INLINE Side find_side(OwnClips clips, Planes<float> turns, float full_turn) {
  Side side;
  for (std::size_t clip = 0; clip < clips.count(); ++clip) {
    side.consider(abs(load(turns[clip]) - full_turn), clip, clips.position(clip));
  }
  return side;
}

/// True where a side may share its direction with another clip, so that the wrong one may have been chosen.
HWY_INLINE Mask may_share_direction(const Side& start, const Side& end) {
  const Floats gap =
      min(min(start.runner_up - start.distance, end.runner_up - end.distance), start.distance + end.distance);
  return (gap < 2 * static_cast<float>(min_clip_angle)) & (start.clip > Ints(-1));
}

/// Takes off the ring each clip that shares its direction with an earlier one. Quadratic, and so run only if needed.
HWY_NOINLINE void drop_shared_directions(OwnClips clips, Planes<float> turns) {
  for (std::size_t later = 1; later < clips.count(); ++later) {
    const Points position = clips.position(later);
    Mask shared = no_lanes();
    for (std::size_t earlier = 0; earlier < later; ++earlier) {
      const Points relative = relative_to(clips.position(earlier), position);
      const Mask close = abs(relative.y) < relative.x * static_cast<float>(min_clip_angle);
      shared = shared | (close & (load(turns[earlier]) < off_ring));
    }
    store(turns[later], select(shared, off_ring, load(turns[later])));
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

HWY_INLINE void blend(OwnClips& clips, const Points& input, Planes<float> weights) {
  const Floats speed = length(input);
  const Mask at_origin = speed <= near_distance;
  const Points p{select(at_origin, 1.0f, input.x), input.y};  // Any direction will do there.

  Ints rest_clip = store_turns(clips, p, weights);
  Side start = find_side(clips, weights, 0.0f);
  Side end = find_side(clips, weights, 4.0f);
  if (HWY_UNLIKELY(any(may_share_direction(start, end)))) {
    drop_shared_directions(clips, weights);
    start = find_side(clips, weights, 0.0f);
    end = find_side(clips, weights, 4.0f);
  }

  const Floats past_start = anticlockwise_angle(start.position, p);
  const Floats share = past_start / (past_start + anticlockwise_angle(p, end.position));
  const Floats toward_end = keep(~equal(start.clip, end.clip), share);
  const Floats toward_start = 1.0f - toward_end;
  const Floats ring_radius = mul_add(toward_end, length(end.position), toward_start * length(start.position));
  const Mask has_idle = rest_clip > Ints(-1);
  const Mask rests = at_origin | equal(start.clip, Ints(-1));
  const Floats reach = drop(rests, select(has_idle, min(speed / ring_radius, 1.0f), 1.0f));

  if (const Mask lost = except(at_origin, has_idle); HWY_UNLIKELY(any(lost))) {
    std::int32_t found[block];
    store(found, rest_clip);
    find_least_radius(clips, Lanes(lost), found);
    rest_clip = load(found);
  }
  for (std::size_t clip = 0; clip < clips.count(); ++clip) {
    const Ints index = index_of(clip);
    const Floats on_ring =
        select(equal(start.clip, index), toward_start * reach, keep(equal(end.clip, index), toward_end * reach));
    store(weights[clip], on_ring + keep(equal(rest_clip, index), 1.0f - reach));
  }
}

constexpr OwnPositionKernel entry{.block = block, .dense = with_own_positions<blend>};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<OwnPositionKernel> angular_own_positions = CROWDBLEND_PER_TARGET(entry);
}  // namespace crowdblend::detail::highway
#endif
