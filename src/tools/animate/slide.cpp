#include "src/tools/animate/slide.hpp"

#include <algorithm>
#include <utility>

#include "src/io/quantile.hpp"

namespace crowdblend::io {
namespace {

/// Places in the scene, in metres.
struct Footing {
  Point body;
  SolePlaces soles;
};

Footing footing_at(const ModelData& model, const Figure& figure, const Motion& motion, std::size_t key) {
  Transform carrier;
  std::copy_n(&motion.translations[key * 3], 3, carrier.translation.begin());
  std::copy_n(&motion.rotations[key * 4], 4, carrier.rotation.begin());
  const Affine to_floor = affine_of(carrier);
  Footing footing{point_of(carrier.translation), sole_places(model, figure, pose_at(figure, motion, key))};
  for (std::vector<Point>& sole : footing.soles) {
    for (Point& place : sole) place = map_place(to_floor, place);
  }
  return footing;
}

/// How far the lowest vertex of a sole goes along the ground. It is infinite if there is none.
double way_slid(const std::vector<Point>& before, const std::vector<Point>& now) {
  double lowest = HUGE_VAL;
  double way = HUGE_VAL;
  for (std::size_t i = 0; i < now.size(); ++i) {
    if (!(before[i].y + now[i].y < lowest)) continue;
    lowest = before[i].y + now[i].y;
    way = length(level(now[i] - before[i]));
  }
  return way;
}

}  // namespace

std::optional<Footwork> judge_footwork(const ModelData& model, const Figure& figure, const Timetable& table,
                                       std::span<const Motion> motions) {
  std::vector<double> speeds;
  std::vector<double> slides;
  for (std::size_t person = 0; person < motions.size(); ++person) {
    std::size_t key = 0;
    for (const Stay& stay : table.people[person].stays) {
      const std::size_t end = key + stay.key_count();
      for (Footing now = footing_at(model, figure, motions[person], key); ++key < end;) {
        const Footing before = std::exchange(now, footing_at(model, figure, motions[person], key));
        const double way = length(level(now.body - before.body));
        if (!(way * table.key_rate >= slowest_judged)) continue;
        speeds.push_back(way * table.key_rate);
        const double slid = std::min(way_slid(before.soles[0], now.soles[0]), way_slid(before.soles[1], now.soles[1]));
        if (std::isfinite(slid)) slides.push_back(slid / way);
      }
    }
  }
  if (speeds.empty()) return std::nullopt;
  Footwork footwork{.speed = quantile(std::move(speeds), 0.5)};
  if (!slides.empty()) footwork.slide = quantile(std::move(slides), 0.5);
  return footwork;
}

}  // namespace crowdblend::io
