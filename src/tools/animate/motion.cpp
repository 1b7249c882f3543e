#include "src/tools/animate/motion.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "src/io/text/failure.hpp"
#include "src/tools/animate/route.hpp"

namespace crowdblend::io {
namespace {

/// Someone in the crowd, at the same index.
struct Walker {
  std::size_t person = 0;
  const Stay* stay = nullptr;
  Character character{};
  std::vector<Waypoint> route{};

  const Waypoint& at(std::int64_t key) const { return route.begin()[key - stay->first_key]; }
};

bool has_direct_space(const BlendSpaceDesc& space) {
  return space.algorithm == Algorithm::direct ||
         std::ranges::any_of(space.clips, [](auto& clip) { return clip.space && has_direct_space(*clip.space); });
}

Crowd walking_crowd(const BlendTree& tree) {
  // The pace is left wide: a step that is too slow or quick looks better than a foot that slides.
  const CrowdDesc desc{.smoothing = {SmoothingMode::spring, 0.15f},
                       .active_slots = max_active_clips,
                       .stride = {0.25f, 3},
                       .playing = has_direct_space(tree.desc()) ? 0 : max_active_clips};
  return value_of(Crowd::create(tree, desc), "the space cannot be walked: ");
}

/// Multiples of the golden ratio, so that any few people who follow each other in the file are far out of step.
float first_phase(std::size_t person) {
  return static_cast<float>(static_cast<std::uint32_t>(person * 0x9E3779B9U) >> 8) * 0x1p-24f;
}

/// Every stay, the latest first.
std::vector<Walker> waiting_walkers(const Timetable& table) {
  std::vector<Walker> walkers;
  for (std::size_t person = 0; person < table.people.size(); ++person) {
    for (const Stay& stay : table.people[person].stays) walkers.push_back({person, &stay});
  }
  std::ranges::stable_sort(walkers, std::greater(), [](const Walker& walker) { return walker.stay->first_key; });
  return walkers;
}

void steer(Crowd& crowd, Character character, const Steering& steering, const Waypoint& at, double unit) {
  const Ground local = at.velocity * std::polar(1 / unit, -at.facing);  // Ahead, and to the left.
  const auto set = [&](Parameter parameter, double value) {
    value_of(crowd.set(character, parameter, static_cast<float>(value)));
  };
  if (steering.state) set({0}, static_cast<double>(*steering.state));
  if (steering.right) set(*steering.right, -local.imag());
  set(steering.ahead, steering.right ? local.real() : std::abs(local));
}

void append_rotation(std::vector<float>& keys, const float* rotation) {
  const bool flips = !keys.empty() && std::inner_product(keys.end() - 4, keys.end(), rotation, 0.0f) < 0;
  const float steps = flips ? -rotation_steps : rotation_steps;
  for (int i = 0; i < 4; ++i) keys.push_back(std::rint(rotation[i] * steps) / rotation_steps);
}

/// The y of the node that carries a pose, in metres. A blend of a bent leg and a straight one reaches further down than
/// either, so the body is raised by what would be under the floor.
double carrier_height(const ModelData& model, const Figure& figure, std::span<const Transform> pose) {
  double lowest = 0;
  for (const std::vector<Point>& sole : sole_places(model, figure, pose)) {
    for (const Point& place : sole) lowest = std::min(lowest, place.y);
  }
  return 0 - lowest;
}

void append_place(Motion& motion, const Waypoint& at, double height) {
  for (const double value : {at.position.real(), height, -at.position.imag()})
    motion.translations.push_back(static_cast<float>(value));
  // Unturned, the model faces +Z, which is the recording's -y.
  const double half_turn = (at.facing + std::numbers::pi / 2) / 2;
  const std::array<float, 4> rotation{0, static_cast<float>(std::sin(half_turn)), 0,
                                      static_cast<float>(std::cos(half_turn))};
  append_rotation(motion.rotations, rotation.data());
}

void append_pose(Motion& motion, const Figure& figure, std::span<Transform> pose) {
  for (std::size_t i = 0; i < figure.channels.size(); ++i) {
    const float* values = floats_of(pose[figure.channels[i].joint], figure.channels[i].path).data();
    if (figure.channels[i].path == Path::rotation) {
      append_rotation(motion.channels[i], values);
    } else {
      motion.channels[i].insert(motion.channels[i].end(), values, values + 3);
    }
  }
}

std::vector<Motion> room_for_motions(const Figure& figure, const Timetable& table) {
  std::vector<Motion> motions(table.people.size());
  for (std::size_t person = 0; person < motions.size(); ++person) {
    for (const Channel& channel : figure.channels)
      motions[person].channels.emplace_back().reserve(channel.width() * table.people[person].key_count());
  }
  return motions;
}

void pose_crowd(const ClipBank& bank, const Crowd& crowd, std::span<Transform> poses) {
  const std::span floats(reinterpret_cast<float*>(poses.data()), poses.size() * pose_components);
  if (value_of(sample_poses(bank, crowd.frame(), {floats})).invalid_inputs == 0) return;
  throw Failure(ErrorCode::bad_data,
                "--space: at some velocity no clip has any weight, as the parameters of a `direct` space stay 0");
}

void admit_walkers(Crowd& crowd, std::vector<Walker>& walkers, std::vector<Walker>& waiting, const Timetable& table,
                   std::int64_t key) {
  for (; !waiting.empty() && waiting.back().stay->first_key == key; waiting.pop_back()) {
    Walker& walker = walkers.emplace_back(std::move(waiting.back()));
    walker.character = value_of(crowd.add(first_phase(walker.person)));
    walker.route = plan_route(table, *walker.stay);
  }
}

void dismiss_walkers(Crowd& crowd, std::vector<Walker>& walkers, std::int64_t key) {
  for (std::size_t i = walkers.size(); i-- > 0;) {
    if (walkers[i].stay->last_key != key) continue;
    value_of(crowd.remove(walkers[i].character));
    std::swap(walkers[i], walkers.back());
    walkers.pop_back();
  }
}

}  // namespace

std::vector<Transform> pose_at(const Figure& figure, const Motion& motion, std::size_t key) {
  std::vector<Transform> pose = figure.still;
  for (std::size_t i = 0; i < figure.channels.size(); ++i) {
    const Channel& channel = figure.channels[i];
    std::copy_n(&motion.channels[i][key * channel.width()], channel.width(),
                floats_of(pose[channel.joint], channel.path).begin());
  }
  return pose;
}

std::vector<Motion> walk_crowd(const ModelData& model, const Figure& figure, const Steering& steering,
                               const Timetable& table, const std::function<void(std::size_t)>& progress) {
  Crowd crowd = walking_crowd(figure.tree);
  std::vector<Motion> motions = room_for_motions(figure, table);
  std::vector<Walker> waiting = waiting_walkers(table);
  std::vector<Walker> walkers;
  const std::size_t joints = model.joints.size();
  std::vector<Transform> poses;
  std::size_t done = 0;
  for (std::int64_t key = 0; key <= table.last_key; ++key) {
    admit_walkers(crowd, walkers, waiting, table, key);
    if (walkers.empty()) continue;
    for (const Walker& walker : walkers) steer(crowd, walker.character, steering, walker.at(key), figure.unit);
    value_of(crowd.update(static_cast<float>(1 / table.key_rate)));
    poses.resize(walkers.size() * joints);
    pose_crowd(figure.bank, crowd, poses);
    for (std::size_t i = 0; i < walkers.size(); ++i) {
      const std::span pose(&poses[i * joints], joints);
      append_place(motions[walkers[i].person], walkers[i].at(key), carrier_height(model, figure, pose));
      append_pose(motions[walkers[i].person], figure, pose);
    }
    progress(done += walkers.size());
    dismiss_walkers(crowd, walkers, key);
  }
  return motions;
}

}  // namespace crowdblend::io
