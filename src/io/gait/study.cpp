#include "src/io/gait/study.hpp"

#include <algorithm>

#include "src/io/gltf/limits.hpp"
#include "src/io/quantile.hpp"

namespace crowdblend::io {
namespace studying {
namespace {

// These are shares of the model's height in the clip.

/// A foot has a vertex that comes under this, and gets this far from its mean place along the ground.
constexpr double highest_foot = 0.25;
constexpr double least_step = 0.02;
/// The other vertices of that foot are this near to it, and their distance varies by less than this.
constexpr double longest_foot = 0.4;
constexpr double foot_flex = 0.07;
/// Those that come this near to its lowest point are the sole.
constexpr double sole_thickness = 0.05;
/// A foot is down within this of its usual level on the ground.
constexpr double down_margin = 0.02;
/// How far a foot that rolls may go into the ground.
constexpr double most_sink = 0.01;
/// Two feet whose levels differ by this are level.
constexpr double level_noise = 0.006;
/// A second. Anything slower stays in place.
constexpr double least_speed = 0.05;

/// Even a sprinter has a foot on the ground for this share of the time.
constexpr double contact_share = 0.2;
/// A foot that is down is planted once it has this share of the ground's speed.
constexpr double planted_share = 0.75;
/// Legs are pendulums if the lower foot is less correlated than this with the one that goes back.
constexpr double least_lift = 0.3;

/// A sprinter's foot is down for two or three frames, so a short clip is sampled several times in each.
constexpr std::size_t fewest_samples = 96;
constexpr std::size_t most_samples = 1200;
/// Of vertices in all samples, for a rig of thousands of joints.
constexpr std::size_t most_places = std::size_t{1} << 22;

/// The places of the whole outline at even times around a loop, without the first again. Not empty.
using Film = std::vector<std::vector<Point>>;

bool is_stepped(const ModelClip& clip) {
  std::size_t stepped = 0;
  std::size_t all = 0;
  for (const Track& track : clip.tracks) {
    if (track.times.size() <= 2) continue;  // Exporters step the tracks that hold still.
    all += track.times.size();
    if (track.interpolation == Interpolation::step) stepped += track.times.size();
  }
  return 2 * stepped > all;
}

/// Stepped keys have no velocity between them, so they are sampled once each, however few there are to a second.
std::size_t samples_wanted(const ClipLoop& loop, bool stepped) {
  if (loop.duration() == 0) return 1;
  const std::size_t frames = loop.frame_times(loop.duration()).size() - 1;
  if (!stepped) return (fewest_samples + frames - 1) / frames * frames;
  const double keys = std::round(loop.duration() / loop.frame());
  return static_cast<std::size_t>(std::clamp(keys, 1.0, static_cast<double>(frames)));
}

Film film_of(const ModelData& model, const ModelClip& clip, const ClipLoop& loop) {
  const bool stepped = is_stepped(clip);
  const std::size_t count = std::min({samples_wanted(loop, stepped), most_samples, most_places / model.outline.size()});
  Film film;
  for (std::size_t i = 0; i < count; ++i) {
    const double share = (static_cast<double>(i) + (stepped ? 0.5 : 0)) / static_cast<double>(count);
    film.push_back(outline_in(model, loop.sample(share * loop.duration())));
  }
  return film;
}

/// The least and the greatest of some measure of each sample.
template <class Measure>
std::pair<double, double> range_of(const Film& film, Measure measure) {
  std::pair range(HUGE_VAL, -HUGE_VAL);
  for (const std::vector<Point>& places : film) {
    const double value = measure(places);
    range = {std::min(range.first, value), std::max(range.second, value)};
  }
  return range;
}

/// Finds the two patches of the mesh that keep lowest and go to and fro in turn. What lies still on the ground, and a
/// weapon that only dips to it, is neither.
class SoleFinder {
 public:
  SoleFinder(const ModelData& model, const Film& film, const Study& study) : model_(model), film_(film), study_(study) {
    std::vector<double> levels(film.size());
    for (std::size_t vertex = 0; vertex < model.body_vertices; ++vertex) {
      std::ranges::transform(film, levels.begin(), [&](const auto& places) { return places[vertex].y; });
      const double usual_low = quantile(levels, contact_share);
      if (usual_low > study.ground + highest_foot * study.height) continue;
      const double reach = range_of(film, [&](const auto& places) { return length(sway(places, vertex)); }).second;
      lows_.push_back({vertex, usual_low, std::ranges::min(levels), reach});
      furthest_ = std::max(furthest_, reach);
    }
    std::ranges::stable_sort(lows_, {}, &LowVertex::usual_low);
  }

  /// How far a low vertex gets from its mean place, along the ground.
  double furthest() const { return furthest_; }

  /// Unless `feet` says which is which, they are in either order.
  Soles find(std::span<const std::size_t> feet) const {
    const auto is_on = [&](const LowVertex& low, std::size_t side) {
      return steps(low) && (feet.empty() || is_of_leg(model_.outline[low.vertex][0].joint, side, feet));
    };
    const auto one = std::ranges::find_if(lows_, [&](const LowVertex& low) { return is_on(low, 0); });
    if (one == lows_.end()) return {};
    const auto other = std::ranges::find_if(
        lows_, [&](const LowVertex& low) { return is_on(low, 1) && are_opposed(one->vertex, low.vertex); });
    if (other == lows_.end()) return {};
    return {sole_around(*one), sole_around(*other)};
  }

 private:
  struct LowVertex {
    std::size_t vertex;
    /// The y that it is under for as long as a foot must be down, and its least.
    double usual_low;
    double lowest;
    /// How far it gets from its mean place, along the ground.
    double reach;
  };

  /// At or below the named joint, or above it in its own leg, as the heel is for a toe.
  bool is_of_leg(std::size_t joint, std::size_t side, std::span<const std::size_t> feet) const {
    return is_within(model_, joint, feet[side]) ||
           (is_within(model_, feet[side], joint) && !is_within(model_, feet[1 - side], joint));
  }

  Point sway(const std::vector<Point>& places, std::size_t vertex) const {
    return level(places[vertex] - study_.posture[vertex]);
  }

  /// A hem or a tail sways too, but much less than a foot.
  bool steps(const LowVertex& low) const {
    return low.reach > least_step * study_.height && low.reach > 0.35 * furthest_;
  }

  bool are_opposed(std::size_t one, std::size_t other) const {
    double product = 0;
    double squares = 0;
    for (const std::vector<Point>& places : film_) {
      const Point a = sway(places, one);
      const Point b = sway(places, other);
      product += 2 * dot(a, b);
      squares += dot(a, a) + dot(b, b);
    }
    return product < -0.2 * squares;
  }

  /// The seed is first.
  Sole sole_around(const LowVertex& seed) const {
    Sole sole{seed.vertex};
    for (const LowVertex& low : lows_) {
      if (&low == &seed || !steps(low) || low.lowest > seed.lowest + sole_thickness * study_.height) continue;
      const auto [nearest, furthest] =
          range_of(film_, [&](const auto& places) { return length(places[low.vertex] - places[seed.vertex]); });
      const bool keeps_with_seed =
          furthest <= longest_foot * study_.height && furthest - nearest <= foot_flex * study_.height;
      if (keeps_with_seed && !are_opposed(seed.vertex, low.vertex)) sole.push_back(low.vertex);
    }
    return sole;
  }

  const ModelData& model_;
  const Film& film_;
  const Study& study_;
  /// The lowest first.
  std::vector<LowVertex> lows_;
  double furthest_ = 0;
};

/// A foot from one sample to the next.
struct Moment {
  /// The middle of the sole, at the first of the two.
  Point middle;
  /// The y of its lowest vertex, and the velocity of that vertex along the ground, in scene units a loop.
  double y = 0;
  Point velocity;
  bool is_down = false;
};

/// A Moment for each sample.
using Trail = std::vector<Moment>;

/// The y under which a foot is down.
double down_level(const Trail& trail, double height) {
  std::vector<double> levels;
  for (const Moment& moment : trail) levels.push_back(moment.y);
  return quantile(levels, contact_share / 2) + down_margin * height;
}

Trail trail_of(const Film& film, const Sole& sole, double height) {
  Trail trail(film.size());
  for (std::size_t i = 0; i < film.size(); ++i) {
    const std::vector<Point>& now = film[i];
    const std::vector<Point>& next = film[(i + 1) % film.size()];
    const std::size_t lowest =
        std::ranges::min(sole, {}, [&](std::size_t vertex) { return now[vertex].y + next[vertex].y; });
    for (const std::size_t vertex : sole)
      trail[i].middle = trail[i].middle + now[vertex] * (1 / static_cast<double>(sole.size()));
    trail[i].y = (now[lowest].y + next[lowest].y) / 2;
    trail[i].velocity = level(next[lowest] - now[lowest]) * static_cast<double>(film.size());
  }
  const double down = down_level(trail, height);
  for (Moment& moment : trail) moment.is_down = moment.y <= down;
  return trail;
}

/// The unit vector along which the feet pass each other: the principal axis of the way between them. Of its two senses,
/// it is the one nearer to +Z.
Point stride_axis(const Trail& one, const Trail& other) {
  std::vector<Point> gaps;
  for (std::size_t i = 0; i < one.size(); ++i) gaps.push_back(one[i].middle - other[i].middle);
  const Point mean = mean_of(gaps);
  double across = 0;
  double along = 0;
  for (const Point& gap : gaps) {
    const Point swing = gap - mean;
    across += 2 * swing.x * swing.z;
    along += swing.z * swing.z - swing.x * swing.x;
  }
  return turned_about_y({0, 0, 1}, std::atan2(across, along) / 2);
}

/// From -1 to 1: how surely the foot that moves along `axis` is the higher one, as it is if the body goes that way.
double lift_along(const Trail& one, const Trail& other, Point axis, double height) {
  double product = 0;
  double rises = 0;
  double speeds = 0;
  for (std::size_t i = 0; i < one.size(); ++i) {
    const double rise = one[i].y - other[i].y;
    const double speed = dot(one[i].velocity - other[i].velocity, axis);
    product += rise * speed;
    rises += rise * rise + std::pow(level_noise * height, 2);  // So that mere noise does not correlate.
    speeds += speed * speed;
  }
  return speeds > 0 ? product / std::sqrt(rises * speeds) : 0;
}

/// The median speed of the vertices that are down and go back, in scene units a loop. So a foot that
/// lies flat counts for more than one that rolls over its heel or its toe.
double stance_speed(const Film& film, const Study& study, const std::array<Trail, 2>& trails, Point ahead) {
  std::vector<double> speeds;
  for (std::size_t side = 0; side < trails.size(); ++side) {
    const double down = down_level(trails[side], study.height);
    for (std::size_t i = 0; i < film.size(); ++i) {
      for (const std::size_t vertex : study.soles[side]) {
        const Point now = film[i][vertex];
        const Point next = film[(i + 1) % film.size()][vertex];
        const double speed = dot(now - next, ahead) * static_cast<double>(film.size());
        if (now.y + next.y <= 2 * down && speed > 0) speeds.push_back(speed);
      }
    }
  }
  return speeds.empty() ? 0 : quantile(std::move(speeds), 0.5);
}

/// Within 2% of `ground`, the velocity at which the stiller foot usually slides least. Where a heel and a toe differ in
/// speed, a median takes that of one of them, and this lies between.
Point with_least_slide(Point ground, const std::array<Trail, 2>& trails) {
  constexpr int steps = 9;
  constexpr double step = 0.002;
  std::pair<double, int> best(HUGE_VAL, 0);
  for (int i = -steps; i <= steps; ++i) {
    const auto slip = [&](const Moment& moment) { return length(moment.velocity - ground * (1 + i * step)); };
    std::vector<double> slips;
    for (std::size_t at = 0; at < trails[0].size(); ++at) {
      if (trails[0][at].is_down || trails[1][at].is_down)
        slips.push_back(std::min(slip(trails[0][at]), slip(trails[1][at])));
    }
    best = std::min(best, {quantile(std::move(slips), 0.5), i});
  }
  return ground * (1 + best.second * step);
}

/// How far a sole goes to and fro in a loop. For each stride, that is twice its excursion.
double way_along(const Trail& trail, Point axis) {
  double way = 0;
  for (std::size_t i = 0; i < trail.size(); ++i)
    way += std::abs(dot(trail[(i + 1) % trail.size()].middle - trail[i].middle, axis));
  return way;
}

/// When the foot comes down on ground that has this velocity, as rising fractions of the loop. A footfall is the first
/// planted moment after a swing, so a foot that bounces or drags still falls once a stride. A foot that is not planted
/// on its way back falls where it is furthest ahead.
std::vector<float> footfalls_of(const Trail& trail, Point ground) {
  const auto ahead = [&](const Moment& moment) { return -dot(moment.middle, ground); };
  const auto [rearmost, foremost] = std::ranges::minmax_element(trail, {}, ahead);
  const double rear = std::lerp(ahead(*rearmost), ahead(*foremost), 0.35);
  const double front = std::lerp(ahead(*rearmost), ahead(*foremost), 0.65);
  std::vector<std::size_t> falls;
  enum class Stage { behind, landing, landed } stage = Stage::behind;
  for (std::size_t step = 0; step < trail.size(); ++step) {
    const std::size_t i = (static_cast<std::size_t>(rearmost - trail.begin()) + step) % trail.size();
    const Moment& now = trail[i];
    if (stage == Stage::behind && ahead(now) > front) {
      falls.push_back(i);
      stage = Stage::landing;
    }
    if (stage == Stage::landing) {
      if (now.is_down && dot(now.velocity, ground) > planted_share * dot(ground, ground)) stage = Stage::landed;
      if (stage == Stage::landed || ahead(now) > ahead(trail[falls.back()])) falls.back() = i;
    }
    if (ahead(now) < rear) stage = Stage::behind;
  }
  std::ranges::sort(falls);
  std::vector<float> times;
  times.reserve(falls.size());
  for (const std::size_t i : falls) times.push_back(static_cast<float>(i) / static_cast<float>(trail.size()));
  return times;
}

/// When it leaves the ground: the footfalls of the clip played backwards.
std::vector<float> liftoffs_of(Trail trail, Point ground) {
  std::ranges::reverse(trail);
  for (Moment& moment : trail) moment.velocity = moment.velocity * -1;
  std::vector<float> times = footfalls_of(trail, ground * -1);
  for (float& time : times) time = time == 0 ? 0 : 1 - time;
  std::ranges::sort(times);
  return times;
}

void study_posture(const Film& film, std::size_t body_vertices, Study& study) {
  const double share = 1 / static_cast<double>(film.size());
  study.posture.resize(film[0].size());
  std::vector<double> bottoms;
  double top = 0;
  for (const std::vector<Point>& places : film) {
    for (std::size_t vertex = 0; vertex < places.size(); ++vertex)
      study.posture[vertex] = study.posture[vertex] + places[vertex] * share;
    bottoms.push_back(Bounds(std::span(places).first(body_vertices)).low.y);
    top += Bounds(places).high.y * share;
  }
  // A walker is on the ground at most times, and a runner only at the lowest.
  const double contact = quantile(bottoms, contact_share);
  study.ground = std::min(quantile(bottoms, 0.5), contact + most_sink * (top - contact));
  // A mean can be under a median, where the body drops far for a moment.
  study.height = std::max(top - study.ground, 0.0);
  for (std::size_t vertex = 0; vertex < study.posture.size(); ++vertex) {
    const auto away = [&](const auto& places) { return length(places[vertex] - study.posture[vertex]); };
    study.motion += range_of(film, away).second / static_cast<double>(study.posture.size());
  }
}

/// Sets the study's evidence. Returns the velocity of the ground under a body that plays in place, in scene units a
/// loop.
Point study_ground_velocity(const Film& film, const std::array<Trail, 2>& trails, Study& study) {
  const auto& [one, other] = trails;
  const Point axis = stride_axis(one, other);
  const double lift = lift_along(one, other, axis, study.height);
  study.evidence = std::abs(lift) < least_lift ? Evidence::swing : Evidence::feet;
  if (study.evidence == Evidence::swing) return axis * (-(way_along(one, axis) + way_along(other, axis)) / 2);
  const Point ahead = lift > 0 ? axis : axis * -1;
  return with_least_slide(ahead * -stance_speed(film, study, trails, ahead), trails);
}

void study_steps(const Film& film, Point travel, Study& study) {
  const std::array trails{trail_of(film, study.soles[0], study.height), trail_of(film, study.soles[1], study.height)};
  const Point ground = length(travel) > 0 ? travel * -study.duration : study_ground_velocity(film, trails, study);
  if (!(length(ground) > least_speed * study.height * study.duration)) {
    study.evidence = Evidence::none;
    return;
  }
  // The model's right is -X, and the ground goes the other way.
  study.velocity = {static_cast<float>(ground.x / study.duration), static_cast<float>(-ground.z / study.duration)};
  for (std::size_t side = 0; side < trails.size(); ++side) {
    study.footfalls[side] = footfalls_of(trails[side], ground);
    study.liftoffs[side] = liftoffs_of(trails[side], ground);
  }
}

double mean_x(const Sole& sole, const Study& study) {
  double sum = 0;
  for (const std::size_t vertex : sole) sum += study.posture[vertex].x;
  return sum / static_cast<double>(sole.size());
}

/// Speeds are divided by each other and squared as floats, so they must be far from both ends of that range.
void check_speed(const ModelData& model, const Study& study) {
  constexpr double most = gltf_reader::max_magnitude;
  if (!study.moves() || (study.speed() >= 1 / most && study.speed() <= most)) return;
  throw Failure(ErrorCode::bad_data,
                fmt::format("{}: {} goes at {:.3g} units a second, and a gait must be from 1e-12 to 1e12", model.source,
                            excerpt(model.clips[study.clip].name), study.speed()));
}

}  // namespace
}  // namespace studying

Study study_clip(const ModelData& model, std::size_t clip, std::span<const std::size_t> feet) {
  const ClipLoop loop(model, model.clips[clip]);
  const studying::Film film = studying::film_of(model, model.clips[clip], loop);
  Study study;
  study.clip = clip;
  study.duration = static_cast<float>(loop.duration());
  study.seam = loop.seam();
  studying::study_posture(film, model.body_vertices, study);
  if (const Point travel = loop.travel(); length(travel) > 0) {
    study.evidence = Evidence::root;
    study.velocity = {static_cast<float>(-travel.x), static_cast<float>(travel.z)};
  }
  const studying::SoleFinder finder(model, film, study);
  study.foot_motion = finder.furthest();
  study.soles = finder.find(feet);
  if (auto& [left, right] = study.soles; !left.empty()) {
    if (feet.empty() && studying::mean_x(left, study) < studying::mean_x(right, study)) std::swap(left, right);
    studying::study_steps(film, loop.travel(), study);
  }
  studying::check_speed(model, study);
  return study;
}

}  // namespace crowdblend::io
