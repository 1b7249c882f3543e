// Angle bracketing over each character's own clip positions, with nothing precomputed.
//
// A run takes four passes, each short enough for the processor to overlap many of its steps:
//
//   store_turns     Gives each clip a number that rises with its angle to the input. These wait in the output.
//   bracket_block   Keeps the least and the greatest, with their clips' squared radii, and settles every rare case.
//   weigh_bracket   Takes the two true angles from those numbers, and from them the three weights.
//   store_bracket   Writes every clip's plane.
#include <limits>

#include "kernels/highway/kernels.hpp"
#include "kernels/highway/simd/angles-inl.h"
#include "kernels/highway/spaces/own_positions-inl.h"
#include "kernels/tables/geometry.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// Asks for the same block of the next run. The later passes share this work, so that memory is busy throughout.
HWY_INLINE void prefetch_next_run(const float* at) {
  if (block < 8) return;  // That would ask for each cache line too often.
  // NOLINTNEXTLINE(performance-no-int-to-ptr): pointer arithmetic may not leave the plane
  hwy::Prefetch(reinterpret_cast<const char*>(reinterpret_cast<std::uintptr_t>(at) + kernel_run * sizeof(float)));
}

/// In its low 24 bits, a number that rises with the angle from the clip anticlockwise to the input, over a whole turn.
/// It means nothing if either is at the origin or invalid.
HWY_INLINE Floats turn_of(const Points& clip, const Points& p) {
  const Floats along = mul_add(clip.x, p.x, clip.y * p.y);
  const Floats across = neg_mul_add(clip.y, p.x, clip.x * p.y);
  // From 2 to 4, where a float's bits rise evenly: by 0.5 to 1 a radian.
  const Floats half_turn = 3.0f - along / (abs(along) + abs(across));
  return from_bits(bits_of(half_turn) ^ shift_right<31>(bits_of(across)));
}

/// Keys have 2^32 to the turn, and the clip in their low byte. As unsigned numbers, the least is the nearest clip
/// clockwise from the input and the greatest the nearest anticlockwise.
HWY_INLINE Ints ring_key(const Floats& turn, const Ints& clip) { return shift_left<8>(bits_of(turn)) | clip; }

HWY_INLINE void store_turns(const OwnClips& clips, const Points& p, Planes<float> turns) {
  for (std::size_t clip = 0; clip < clips.count(); ++clip) store(turns[clip], turn_of(clips.position(clip), p));
}

/// Radians from a key's clip anticlockwise to the input, to within 5e-7, and exactly 0 on the clip. A key's top two
/// bits count quarter turns. The rest, scaled to [-1, 1), is the tangent of the angle from that quarter's diagonal.
HWY_INLINE Floats angle_of_key(const Ints& key) {
  const Floats tangent = mul_add(to_floats(key & 0x3FFFFF00), 0x1p-29f, -1.0f);
  return mul_add(to_floats(shift_right_unsigned<30>(key)), pi / 2, atan_of_ratio(tangent) + atan_of_ratio(1.0f));
}

/// Clips whose keys are closer than this may be less than min_clip_angle apart.
constexpr auto close_keys = static_cast<std::int32_t>(2 * min_clip_angle * 0x1p30);

/// The nearest ring clip on one side of the input, among those seen so far.
struct RingSide {
  /// A clip at that squared radius takes the side in the lanes of `takes`, where `nearest` is its key.
  HWY_INLINE void update(const Mask& takes, const Ints& nearest, const Floats& its_squared_radius) {
    squared_radius = select(takes, its_squared_radius, squared_radius);
    displaced = select(takes, key, displaced);
    key = nearest;
  }

  Ints key;
  /// The key that this one took the side from, which is the nearest among earlier clips.
  Ints displaced;
  /// 0 until there is a clip.
  Floats squared_radius;
};

/// The ring clips on either side of the input.
struct Bracket {
  HWY_INLINE Bracket() : start{-1, -1, 0.0f}, end{0, 0, 0.0f} {}

  HWY_INLINE void add(const Ints& key, const Floats& squared_radius) {
    const Ints least = min_unsigned(start.key, key);
    const Ints greatest = max_unsigned(end.key, key);
    start.update(equal(least, key), least, squared_radius);
    end.update(equal(greatest, key), greatest, squared_radius);
  }

  HWY_INLINE void add_except(const Mask& off_ring, const Ints& key, const Floats& squared_radius) {
    const Ints least = select(off_ring, start.key, min_unsigned(start.key, key));
    const Ints greatest = select(off_ring, end.key, max_unsigned(end.key, key));
    start.update(except(equal(least, key), off_ring), least, squared_radius);
    end.update(except(equal(greatest, key), off_ring), greatest, squared_radius);
  }

  /// Where a side may share its direction with an earlier clip, and so may not be on the ring. The nearest such clip is
  /// the one that it displaced, or the other side.
  HWY_INLINE Mask in_doubt() const {
    const Ints gap =
        min_unsigned(min_unsigned(start.displaced - start.key, end.key - end.displaced), start.key - end.key);
    return except(equal(min_unsigned(gap, close_keys), gap), equal(start.key, end.key));
  }

  RingSide start;
  RingSide end;
};

constexpr float idle_squared_radius = near_distance * near_distance;

/// What one look at each of a block's clips finds.
struct ClipSurvey {
  Bracket bracket;
  /// The first clip at the origin, or -1.
  Ints idle;
  /// The bits of the largest squared radius. As unsigned numbers, those of any NaN are larger still.
  Ints largest;
};

HWY_INLINE ClipSurvey survey_clips(const OwnClips& clips, Planes<float> turns) {
  ClipSurvey found{Bracket(), -1, 0};
  Ints index = 0;
  for (std::size_t clip = 0; clip < clips.count(); ++clip, index = index + 1) {
    const Points position = clips.position(clip);
    prefetch_next_run(clips.x(clip));
    prefetch_next_run(clips.y(clip));
    const Floats squared_radius = squared_length(position.x, position.y);
    found.largest = max_unsigned(found.largest, bits_of(squared_radius));
    const Mask at_origin = squared_radius <= idle_squared_radius;
    // Characters nearly always agree on which clip is idle, so these branches are predictable.
    if (HWY_LIKELY(!any(at_origin))) {
      found.bracket.add(ring_key(load(turns[clip]), index), squared_radius);
      continue;
    }
    found.idle = min_unsigned(found.idle, select(at_origin, index, Ints(-1)));
    if (any(~at_origin)) found.bracket.add_except(at_origin, ring_key(load(turns[clip]), index), squared_radius);
  }
  return found;
}

/// Leaves out each clip that shares its direction with an earlier one. Quadratic, and so run only if needed.
/// `on_ring` is scratch, for each clip's squared radius or 0.
HWY_NOINLINE Bracket bracket_without_shared_directions(OwnClips clips, Points p, Planes<float> on_ring) {
  Bracket bracket;
  for (std::size_t later = 0; later < clips.count(); ++later) {
    const Points position = clips.position(later);
    const Floats squared_radius = squared_length(position.x, position.y);
    Mask off_ring = squared_radius <= idle_squared_radius;
    for (std::size_t earlier = 0; earlier < later; ++earlier) {
      const Points relative = relative_to(clips.position(earlier), position);
      const Mask close = abs(relative.y) < relative.x * static_cast<float>(min_clip_angle);
      off_ring = off_ring | (close & (load(on_ring[earlier]) > 0.0f));
    }
    store(on_ring[later], drop(off_ring, squared_radius));
    bracket.add_except(off_ring, ring_key(turn_of(position, p), index_of(later)), squared_radius);
  }
  return bracket;
}

/// Replaces `clip`, in the given lanes, by the first clip of least radius. Radii often differ by less than a float
/// can tell, so this is in double.
HWY_NOINLINE void find_least_radius(OwnClips clips, Lanes wanted, std::int32_t* clip) {
  for (const std::size_t lane : wanted) {
    std::size_t best = 0;
    for (std::size_t other = 1; other < clips.count(); ++other) {
      if (clips.squared_radius(other, lane) < clips.squared_radius(best, lane)) best = other;
    }
    clip[lane] = static_cast<std::int32_t>(best);
  }
}

/// All that a block's weights depend on.
struct Bracketed {
  HWY_INLINE void set_sides(const Bracket& bracket) {
    start_key = bracket.start.key;
    end_key = bracket.end.key;
    start_squared_radius = bracket.start.squared_radius;
    end_squared_radius = bracket.end.squared_radius;
  }

  Ints start_key;
  Ints end_key;
  Floats start_squared_radius;
  Floats end_squared_radius;
  /// The input's, but 0 where the rest clip plays alone, and infinite where the ring does.
  Floats squared_speed;
  /// -1 if there is none.
  Ints rest_clip;
};

/// Returns the number of characters whose input or positions are invalid. Invalid positions give the first clip.
HWY_INLINE std::size_t bracket_block(const OwnClips& clips, Points input, Planes<float> turns, Bracketed& out) {
  ClipSurvey found = survey_clips(clips, turns);  // If it is const, GCC keeps it in memory.
  Mask invalid = zero_invalid(input);
  const Floats squared_speed = squared_length(input.x, input.y);
  const Mask at_origin = squared_speed <= idle_squared_radius;
  const Mask has_idle = found.idle > Ints(-1);
  const Mask rests = at_origin | equal(found.bracket.start.squared_radius, 0.0f);
  out.set_sides(found.bracket);
  out.squared_speed = drop(rests, select(has_idle, squared_speed, std::numeric_limits<float>::infinity()));
  out.rest_clip = found.idle;

  const Mask in_doubt = except(found.bracket.in_doubt(), rests);
  const Mask lost = except(at_origin, has_idle);
  const Ints surely_valid = bits_of(0.99f * max_coordinate * max_coordinate);
  const Mask far_out = ~equal(max_unsigned(found.largest, surely_valid), surely_valid);
  if (HWY_LIKELY(!any(in_doubt | lost | far_out | invalid))) return 0;

  if (any(in_doubt)) out.set_sides(bracket_without_shared_directions(clips, input, turns));
  if (any(lost)) {
    std::int32_t rest_clip[block];
    store(rest_clip, out.rest_clip);
    find_least_radius(clips, Lanes(lost), rest_clip);
    out.rest_clip = load(rest_clip);
  }
  if (any(far_out)) {
    const Mask invalid_clips = clips.invalid();
    out.squared_speed = drop(invalid_clips, out.squared_speed);
    out.rest_clip = select(invalid_clips, Ints(0), out.rest_clip);
    invalid = invalid | invalid_clips;
  }
  return count_lanes(invalid);
}

/// In [0, 2 pi].
HWY_INLINE Floats anticlockwise_angle(const Points& from, const Points& to) {
  const Points relative = relative_to(from, to);
  const Floats angle = unsigned_angle(relative.x, relative.y);
  return select(relative.y < 0.0f, 2 * pi - angle, angle);
}

/// The end's share of the ring's weight, from the two clips' positions, which tell small angles better than keys do.
HWY_NOINLINE Floats share_from_positions(OwnClips clips, Points input, const Bracketed& in) {
  const Floats past_start = anticlockwise_angle(clips.position_of(in.start_key & 0xFF), input);
  return past_start / (past_start + anticlockwise_angle(input, clips.position_of(in.end_key & 0xFF)));
}

/// A key's error reaches the weights divided by the sector's angle, and multiplied by the ratio of the two radii. Keys
/// serve down to this many radians for equal radii, where that makes 5e-6.
constexpr float narrow_sector = 0.1f;

struct BracketWeights {
  Floats start;
  Floats end;
  Floats rest;
};

HWY_INLINE BracketWeights weigh_bracket(const Bracketed& in, const PositionPlanes& positions, const Batch& batch,
                                        std::size_t first) {
  const Floats start_radius = sqrt(in.start_squared_radius);
  const Floats end_radius = sqrt(in.end_squared_radius);
  const Floats past_start = angle_of_key(in.start_key);
  const Floats sector = past_start + angle_of_key(in.end_key ^ -1);
  const Mask rests = equal(in.squared_speed, 0.0f);
  const Mask unshared = rests | equal(in.start_key, in.end_key);
  Floats share = past_start / sector;
  const Mask narrow = sector * min(start_radius, end_radius) < narrow_sector * max(start_radius, end_radius);
  if (const Mask delicate = except(narrow, unshared); HWY_UNLIKELY(any(delicate))) {
    share = select(delicate, share_from_positions(OwnClips(positions, first), load_points(batch, first), in), share);
  }
  const Floats toward_end = drop(unshared, share);
  const Floats toward_start = 1.0f - toward_end;
  const Floats radius = mul_add(toward_end, end_radius, toward_start * start_radius);
  const Floats reach = at_most_one(drop(rests, sqrt(in.squared_speed) / radius));
  return {toward_start * reach, toward_end * reach, 1.0f - reach};
}

/// With no idle, the rest clip has weight only where the sides have none.
HWY_INLINE void store_bracket(const Bracketed& in, BracketWeights weight, std::size_t clip_count, Planes<float> out) {
  const Ints start_clip = in.start_key & 0xFF;
  const Ints end_clip = in.end_key & 0xFF;
  const Ints rest_clip = in.rest_clip;
  Ints index = 0;
  for (std::size_t clip = 0; clip < clip_count; ++clip, index = index + 1) {
    const Floats on_ring = select(equal(start_clip, index), weight.start, keep(equal(end_clip, index), weight.end));
    prefetch_next_run(out[clip]);
    store(out[clip], select(equal(rest_clip, index), weight.rest, on_ring));
  }
}

std::size_t angular_with_own_positions(PositionPlanes positions, Batch batch, Planes<float> weights) {
  assert(batch.count % block == 0);
  Bracketed bracketed[kernel_run / block];
  BracketWeights weighed[kernel_run / block];
  std::size_t invalid_count = 0;
  for (std::size_t first = 0; first < batch.count; first += kernel_run) {
    const std::size_t end = std::min(first + kernel_run, batch.count);
    for (std::size_t i = first; i < end; i += block) {
      store_turns(OwnClips(positions, i), load_points(batch, i), weights.from(i));
    }
    for (std::size_t i = first, b = 0; i < end; i += block, ++b) {
      invalid_count += bracket_block(OwnClips(positions, i), load_points(batch, i), weights.from(i), bracketed[b]);
    }
    for (std::size_t i = first, b = 0; i < end; i += block, ++b) {
      weighed[b] = weigh_bracket(bracketed[b], positions, batch, i);
    }
    for (std::size_t i = first, b = 0; i < end; i += block, ++b) {
      store_bracket(bracketed[b], weighed[b], positions.clip_count, weights.from(i));
    }
  }
  return invalid_count;
}

constexpr OwnPositionKernel angular_own_positions_entry{.block = block, .dense = angular_with_own_positions};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<OwnPositionKernel> angular_own_positions = CROWDBLEND_PER_TARGET(angular_own_positions_entry);
}  // namespace crowdblend::detail::highway
#endif
