#include "bench/prepared.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace crowdblend::bench {
namespace {

/// Characters a step. Short loops over a step keep many characters in flight, and the step stays in the first cache.
constexpr std::size_t step = 128;
constexpr float near_squared = 1e-8f;

/// Angles are in table steps: `eighth` of them to an eighth of a turn.
constexpr int eighth = 256;
constexpr float full_turn = 8 * eighth;

/// The gap between two neighbouring clips.
struct Sector {
  float start;
  float end;
  float inverse_width;
  float right_radius;
  float radius_change;
  std::size_t right;
  std::size_t left;
};

/// Finds an angle by interpolating in a table of arctangents, and its sector in a table of angles.
class PreparedAngular {
 public:
  explicit PreparedAngular(const std::vector<Vec2>& clips) {
    const auto atan_at = [](int i) { return std::atan(i / double{ratios}) * 4 * eighth / std::numbers::pi; };
    for (int i = 0; i <= ratios; ++i) {
      atan_[i] = {static_cast<float>(atan_at(i) - i * (atan_at(i + 1) - atan_at(i))),
                  static_cast<float>(atan_at(i + 1) - atan_at(i))};
    }
    add_sectors(clips);
    std::uint16_t sector = 0;
    for (std::size_t angle = 0; angle < sector_at_.size(); ++angle) {
      while (static_cast<float>(angle) > sectors_[sector].end) ++sector;
      sector_at_[angle] = sector;
    }
  }

  void operator()(const Inputs& inputs, const WeightView& weights) const {
    for (std::size_t first = 0; first < weights.size(); first += step) {
      const std::size_t count = std::min(step, weights.size() - first);
      for (std::size_t clip = 1; clip < weights.columns(); ++clip) std::fill_n(&weights(clip, first), count, 0.0f);
      blend(&inputs.x[first], &inputs.y[first], count, &weights(0, first), weights.column_stride() / sizeof(float));
    }
  }

 private:
  static constexpr int ratios = 1024;

  struct Line {
    float base;
    float slope;
  };

  /// In [0, full_turn], without a branch.
  float angle_of(float x, float y) const {
    static constexpr Line octants[8] = {{0, 1},           {2 * eighth, -1}, {4 * eighth, -1}, {2 * eighth, 1},
                                        {8 * eighth, -1}, {6 * eighth, 1},  {4 * eighth, 1},  {6 * eighth, -1}};
    const float width = std::abs(x);
    const float height = std::abs(y);
    const float ratio = ratios * std::min(width, height) / (std::max(width, height) + 1e-30f);
    const Line piece = atan_[static_cast<int>(ratio)];
    const Line octant = octants[int{height > width} + 2 * int{std::signbit(x)} + 4 * int{std::signbit(y)}];
    return octant.base + octant.slope * (piece.base + piece.slope * ratio);
  }

  /// The gap across the +x axis is listed at both ends.
  void add_sectors(const std::vector<Vec2>& clips) {
    std::vector<std::pair<float, std::size_t>> ring;
    for (std::size_t clip = 1; clip < clips.size(); ++clip) {
      ring.emplace_back(angle_of(clips[clip].x, clips[clip].y), clip);
    }
    std::sort(ring.begin(), ring.end());
    const auto [lowest, highest] = std::pair(ring.front(), ring.back());
    ring.insert(ring.begin(), {highest.first - full_turn, highest.second});
    ring.emplace_back(lowest.first + full_turn, lowest.second);
    const auto radius = [&](std::size_t clip) { return std::hypot(clips[clip].x, clips[clip].y); };
    for (std::size_t i = 0; i + 1 < ring.size(); ++i) {
      const auto [start, right] = ring[i];
      const auto [end, left] = ring[i + 1];
      sectors_.push_back({start, end, 1 / (end - start), radius(right), radius(left) - radius(right), right, left});
    }
  }

  void blend(const float* x, const float* y, std::size_t count, float* weights, std::size_t stride) const {
    float angles[step];
    float lengths[step];
    for (std::size_t i = 0; i < count; ++i) {
      angles[i] = angle_of(x[i], y[i]);
      const float squared = x[i] * x[i] + y[i] * y[i];
      lengths[i] = std::sqrt(squared) * static_cast<float>(squared >= near_squared);
    }
    for (std::size_t i = 0; i < count; ++i) {
      const Sector* sector = &sectors_[sector_at_[static_cast<int>(angles[i])]];
      while (angles[i] > sector->end) ++sector;
      const float share = (angles[i] - sector->start) * sector->inverse_width;
      const float reach = sector->right_radius + share * sector->radius_change;
      const float moving = std::min(lengths[i], reach) / reach;
      weights[i] = 1 - moving;
      weights[sector->left * stride + i] = share * moving;
      weights[sector->right * stride + i] = moving - share * moving;
    }
  }

  std::array<Line, ratios + 1> atan_{};
  std::array<std::uint16_t, 8 * eighth + 1> sector_at_{};
  std::vector<Sector> sectors_;
};

/// There is nothing to precompute, so the gain is from the fixed clip count: the loops unroll into registers.
/// `Clips` is 0 for any other count.
template <std::size_t Clips>
void idw_crowd(const std::vector<Vec2>& clips, const Inputs& inputs, const WeightView& weights) {
  const std::size_t count = Clips != 0 ? Clips : clips.size();
  const std::size_t stride = weights.column_stride() / sizeof(float);
  const std::size_t characters = weights.size();
  const float* x = inputs.x.data();
  const float* y = inputs.y.data();
  float* out = weights.data();
  float inverses[Clips != 0 ? Clips : max_clips];
  for (std::size_t i = 0; i < characters; ++i) {
    float sum = 0;
#pragma GCC unroll 32
    for (std::size_t clip = 0; clip < count; ++clip) {
      const float dx = x[i] - clips[clip].x;
      const float dy = y[i] - clips[clip].y;
      inverses[clip] = 1 / (dx * dx + dy * dy);
      sum += inverses[clip];
    }
    // An input on a clip makes the sum huge, so one test serves for all clips.
    if (sum > 1 / near_squared) {
      bool found = false;
#pragma GCC unroll 32
      for (std::size_t clip = 0; clip < count; ++clip) {
        const bool hit = !found && inverses[clip] > 1 / near_squared;
        out[clip * stride + i] = hit ? 1.0f : 0.0f;
        found |= hit;
      }
      if (found) continue;
    }
    const float scale = 1 / sum;
#pragma GCC unroll 32
    for (std::size_t clip = 0; clip < count; ++clip) out[clip * stride + i] = inverses[clip] * scale;
  }
}

template <std::size_t... Clips>
constexpr auto idw_by_count(std::index_sequence<Clips...>) {
  return std::array{&idw_crowd<Clips>...};
}

}  // namespace

PreparedFunction prepare_angular(const std::vector<Vec2>& clips) { return PreparedAngular(clips); }

PreparedFunction prepare_idw(const std::vector<Vec2>& clips) {
  constexpr auto unrolled = idw_by_count(std::make_index_sequence<13>());
  const auto crowd = unrolled[clips.size() < unrolled.size() ? clips.size() : 0];
  return [=](const Inputs& inputs, const WeightView& weights) { crowd(clips, inputs, weights); };
}

}  // namespace crowdblend::bench
