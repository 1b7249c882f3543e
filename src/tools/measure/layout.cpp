#include "src/tools/measure/layout.hpp"

#include <algorithm>
#include <numbers>

namespace crowdblend::io::measuring {
namespace {

constexpr double half_turn = std::numbers::pi;
constexpr double one_degree = half_turn / 180;
/// Gaits this near in direction share a spoke, and a spoke this near to an axis lies on it.
constexpr double spoke_width = 20 * one_degree;
constexpr double axis_pull = 5 * one_degree;
/// A spoke this near to straight ahead, or to straight back, goes that way.
constexpr double quadrant_reach = 50 * one_degree;
/// A wider gap between spokes gets one more, as triangles cannot span half a turn.
constexpr double widest_gap = 150 * one_degree;
/// The slowest gait of a spoke plays alone down to this share of its speed.
constexpr double slowest_share = 0.3;
/// Every spoke ends at this multiple of the greatest speed, which makes the outline convex.
constexpr double rim_share = 1.5;
/// Two gaits blend from their geometric mean divided by a factor to that mean times it. These bound the factor.
constexpr double narrowest_blend = 1.01;
constexpr double widest_blend = 1.12;

/// A run that is hardly faster than the walk is placed as if it were this much faster.
constexpr double least_gait_ratio = 1.3;

struct Stop {
  double speed;
  ClipDesc leaf;
};

struct Spoke {
  /// Radians to the right of ahead, within ±π.
  double heading;
  /// Outwards.
  std::vector<Stop> stops;
};

double angle_between(double a, double b) { return std::abs(std::remainder(a - b, 2 * half_turn)); }

double off_ahead(const Spoke& spoke) { return std::abs(spoke.heading); }

/// To four decimals of `scale`'s leading digit, so that the file reads well and rounding noise is 0.
float tidy(double value, double scale) {
  const double unit = std::pow(10, std::floor(std::log10(scale)) - 4);
  return static_cast<float>(std::round(value / unit) * unit + 0.0);
}

/// Phase 0 is the first left footfall.
ClipDesc leaf_of(const ModelData& model, const MeasuredClip& study,
                 const std::array<std::vector<float>, 2>& footfalls) {
  ClipDesc leaf{.name = model.clips[study.clip].name, .duration = study.duration};
  leaf.sync = study.moves();
  if (!study.moves()) return leaf;
  leaf.velocity = {tidy(study.velocity.x, study.speed()), tidy(study.velocity.y, study.speed())};
  for (std::size_t side = 0; side < footfalls.size(); ++side) {
    for (const float at : footfalls[side]) leaf.events.push_back({side == 0 ? "left" : "right", tidy(at, 0.1)});
  }
  if (!footfalls[0].empty()) leaf.offset = leaf.events[0].at;
  std::ranges::stable_sort(leaf.events, {}, &ClipEvent::at);
  if (leaf.events.size() > max_clip_events) leaf.events.resize(max_clip_events);
  return leaf;
}

/// `gaits` are slowest first.
Spoke spoke_of(const ModelData& model, const std::vector<MeasuredClip*>& gaits, double rim) {
  const double heading = gaits[0]->heading();
  const double axis = std::round(heading / (half_turn / 2)) * (half_turn / 2);
  Spoke spoke{angle_between(heading, axis) < axis_pull ? axis : heading, {}};
  double from = slowest_share * gaits[0]->speed();
  for (std::size_t i = 0; i < gaits.size(); ++i) {
    MeasuredClip& gait = *gaits[i];
    double to = rim;
    double blend = 1;
    if (i + 1 < gaits.size()) {
      const double ratio = std::max(gaits[i + 1]->speed() / gait.speed(), least_gait_ratio);
      blend = std::clamp(std::pow(ratio, 0.2), narrowest_blend, widest_blend);
      to = gait.speed() * std::sqrt(ratio) / blend;
    }
    to = std::max(to, from * narrowest_blend);
    gait.range = {static_cast<float>(from), static_cast<float>(to)};
    for (const double speed : {from, to}) spoke.stops.push_back({speed, leaf_of(model, gait, gait.footfalls)});
    from = to * blend * blend;
  }
  return spoke;
}

/// The gaits of each direction. Groups and their members are slowest first.
std::vector<std::vector<MeasuredClip*>> group_by_heading(std::vector<MeasuredClip>& clips) {
  std::vector<MeasuredClip*> gaits;
  for (MeasuredClip& clip : clips) {
    if (clip.moves()) gaits.push_back(&clip);
  }
  std::vector<std::vector<MeasuredClip*>> groups;
  for (MeasuredClip* gait : gaits) {
    const auto group = std::ranges::find_if(groups, [&](const auto& members) {
      return angle_between(members[0]->heading(), gait->heading()) < spoke_width;
    });
    (group == groups.end() ? groups.emplace_back() : *group).push_back(gait);
  }
  return groups;
}

/// Where nothing goes backwards, plays the slowest forward gait in reverse.
void add_reverse(const ModelData& model, const std::vector<std::vector<MeasuredClip*>>& groups, double rim,
                 std::vector<Spoke>& spokes, std::vector<std::string>& notes) {
  const auto goes = [](double heading) {
    return [=](const Spoke& spoke) { return angle_between(spoke.heading, heading) < quadrant_reach; };
  };
  const auto ahead = std::ranges::min_element(spokes, {}, off_ahead);
  if (!goes(0)(*ahead) || std::ranges::any_of(spokes, goes(half_turn))) return;
  const MeasuredClip& walk = *groups[static_cast<std::size_t>(ahead - spokes.begin())][0];
  ClipDesc leaf = leaf_of(model, walk, walk.liftoffs);
  leaf.speed = -1;
  notes.push_back("no clip goes backwards, so " + leaf.name + " plays in reverse there");
  spokes.push_back(
      {std::remainder(ahead->heading + half_turn, 2 * half_turn), {{ahead->stops[0].speed, leaf}, {rim, leaf}}});
}

/// Sorts the spokes, and halves each wide gap with a copy of its side that is nearer to ahead. Says if there was one.
bool fill_gaps(std::vector<Spoke>& spokes) {
  std::ranges::sort(spokes, {}, &Spoke::heading);
  for (std::size_t i = 0; i < spokes.size(); ++i) {
    const Spoke& next = spokes[(i + 1) % spokes.size()];
    const double gap = next.heading - spokes[i].heading + (i + 1 == spokes.size() ? 2 * half_turn : 0);
    if (gap <= widest_gap) continue;
    Spoke copy = off_ahead(next) < off_ahead(spokes[i]) ? next : spokes[i];
    copy.heading = std::remainder(spokes[i].heading + gap / 2, 2 * half_turn);
    spokes.push_back(std::move(copy));
    fill_gaps(spokes);
    return true;
  }
  return false;
}

/// Without an idle, the slowest gait is held where its feet pass each other.
ClipDesc idle_leaf(const ModelData& model, const std::vector<MeasuredClip>& clips, std::vector<std::string>& notes) {
  const MeasuredClip& slowest = *std::ranges::min_element(clips, {}, &MeasuredClip::speed);
  ClipDesc leaf = leaf_of(model, slowest, slowest.footfalls);
  if (!slowest.moves()) return leaf;
  notes.push_back("no clip stands still, so one frame of " + leaf.name + " is the idle");
  const float passing = leaf.offset + 0.3f / static_cast<float>(std::max<std::size_t>(slowest.strides(), 1));
  return {.name = leaf.name, .duration = leaf.duration, .speed = 0, .offset = std::fmod(passing, 1.0f), .sync = false};
}

/// Fills the wedge between two spokes, whose leaves start at `a` and `b`. Each spoke is then made of edges, so an input
/// along it plays nothing from its neighbours.
void add_wedge(const Spoke& one, std::uint32_t a, const Spoke& other, std::uint32_t b, BlendSpaceDesc& space) {
  space.triangles.push_back({0, a, b});
  std::uint32_t i = 0;
  std::uint32_t k = 0;
  while (i + 1 < one.stops.size() || k + 1 < other.stops.size()) {
    const bool along_one =
        k + 1 == other.stops.size() || (i + 1 < one.stops.size() && one.stops[i + 1].speed <= other.stops[k + 1].speed);
    space.triangles.push_back({a + i, b + k, along_one ? a + i + 1 : b + k + 1});
    ++(along_one ? i : k);
  }
}

void add_spokes(const std::vector<Spoke>& spokes, BlendSpaceDesc& space) {
  std::vector<std::uint32_t> starts;
  for (const Spoke& spoke : spokes) {
    starts.push_back(static_cast<std::uint32_t>(space.clips.size()));
    for (const auto& [speed, leaf] : spoke.stops) {
      space.clips.push_back(leaf);
      space.clips.back().position = {tidy(speed * std::sin(spoke.heading), speed),
                                     tidy(speed * std::cos(spoke.heading), speed)};
    }
  }
  for (std::size_t i = 0; i < spokes.size(); ++i) {
    const std::size_t next = (i + 1) % spokes.size();
    add_wedge(spokes[i], starts[i], spokes[next], starts[next], space);
  }
}

}  // namespace

BlendSpaceDesc lay_out(const ModelData& model, std::vector<MeasuredClip>& clips, std::vector<std::string>& notes) {
  const double rim = rim_share * std::ranges::max_element(clips, {}, &MeasuredClip::speed)->speed();
  const std::vector<std::vector<MeasuredClip*>> groups = group_by_heading(clips);
  std::vector<Spoke> spokes;
  spokes.reserve(groups.size());
  for (const std::vector<MeasuredClip*>& gaits : groups) spokes.push_back(spoke_of(model, gaits, rim));
  add_reverse(model, groups, rim, spokes, notes);
  if (fill_gaps(spokes)) notes.emplace_back("where no clip goes sideways, a neighbour stands in and its feet slide");
  // Ahead comes first, since a slot and a column take the name of a clip's first leaf.
  std::rotate(spokes.begin(), std::ranges::min_element(spokes, {}, off_ahead), spokes.end());
  BlendSpaceDesc space{.name = "locomotion", .algorithm = Algorithm::triangulated, .parameters = {"right", "ahead"}};
  space.clips.push_back(idle_leaf(model, clips, notes));
  add_spokes(spokes, space);
  return space;
}

}  // namespace crowdblend::io::measuring
