#include "tests/support/rigs.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tests/crowd/fixtures.hpp"

namespace test {
namespace {

using Point = std::array<double, 3>;
/// x, y, z, w.
using Turn = std::array<double, 4>;

/// In metres, and in units of scale.
constexpr float exporter_noise = 2e-6f;
constexpr std::size_t clip_frames[] = {2, 5, 31};

Turn product(const Turn& a, const Turn& b) {
  return {a[3] * b[0] + a[0] * b[3] + a[1] * b[2] - a[2] * b[1], a[3] * b[1] - a[0] * b[2] + a[1] * b[3] + a[2] * b[0],
          a[3] * b[2] + a[0] * b[1] - a[1] * b[0] + a[2] * b[3], a[3] * b[3] - a[0] * b[0] - a[1] * b[1] - a[2] * b[2]};
}

Turn inverse(const Turn& turn) { return {-turn[0], -turn[1], -turn[2], turn[3]}; }

Point rotated(const Turn& turn, const Point& point) {
  const Turn result = product(product(turn, {point[0], point[1], point[2], 0}), inverse(turn));
  return {result[0], result[1], result[2]};
}

/// Along (x, y, z, w), with each of the first three within ±`reach`.
Turn random_turn(float reach, double w, Random& random) {
  Turn turn{random.between(-reach, reach), random.between(-reach, reach), random.between(-reach, reach), w};
  const double length = std::sqrt(std::inner_product(turn.begin(), turn.end(), turn.begin(), 0.0));
  for (double& part : turn) part /= length;
  return turn;
}

Turn any_turn(Random& random) { return random_turn(1, random.between(-1, 1), random); }

cb::Affine affine_of(const Turn& turn, double scale, const Point& translation) {
  cb::Affine affine{};
  for (std::size_t column = 0; column < 4; ++column) {
    Point axis{};
    if (column < 3) axis[column] = scale;
    const Point values = column < 3 ? rotated(turn, axis) : translation;
    for (std::size_t row = 0; row < 3; ++row) affine[4 * row + column] = static_cast<float>(values[row]);
  }
  return affine;
}

/// A joint at rest, in model space and in metres. Parents come first.
struct Bone {
  std::int32_t parent;
  Point from_parent;
};

std::vector<Bone> person_bones(std::size_t joints) {
  std::vector<Bone> bones{{-1, {0, 1, 0}}};
  const auto add_limb = [&](std::int32_t parent, int length, const Point& step) {
    for (int i = 0; i < length; ++i) {
      bones.push_back({parent, step});
      parent = static_cast<std::int32_t>(bones.size()) - 1;
    }
    return parent;
  };
  const std::int32_t chest = add_limb(0, 4, {0, 0.125, 0});
  add_limb(chest, 2, {0, 0.125, 0});
  add_limb(0, 4, {0.03, -0.25, 0});
  add_limb(0, 4, {-0.03, -0.25, 0});
  const std::int32_t hands[] = {add_limb(chest, 4, {0.19, 0, 0}), add_limb(chest, 4, {-0.19, 0, 0})};
  for (std::size_t finger = 0; bones.size() < joints; ++finger)
    add_limb(hands[finger % 2], 3, {finger % 2 == 0 ? 0.035 : -0.035, 0, 0.005});
  bones.resize(joints);
  return bones;
}

/// For any joint but the first, of any shape but a person.
std::int32_t parent_in(const RigDesc& desc, std::size_t joint, Random& random) {
  const std::size_t spine = (desc.joints + 1) / 2;
  if (desc.shape == RigShape::forest && joint % 5 == 0) return -1;
  if (desc.shape == RigShape::chain) return static_cast<std::int32_t>(joint - 1);
  if (desc.shape == RigShape::binary) return static_cast<std::int32_t>((joint - 1) / 2);
  if (desc.shape == RigShape::comb) return static_cast<std::int32_t>(joint < spine ? joint - 1 : joint - spine);
  return static_cast<std::int32_t>(random.below(joint));
}

std::vector<Bone> bones_of(const RigDesc& desc, Random& random) {
  if (desc.shape == RigShape::person) return person_bones(desc.joints);
  const bool is_long = desc.shape == RigShape::chain || desc.shape == RigShape::comb;
  const double length = is_long ? 1.75 / static_cast<double>(desc.joints) : 0.1;
  std::vector<Bone> bones;
  for (std::size_t joint = 0; joint < desc.joints; ++joint) {
    const std::int32_t parent = joint == 0 ? -1 : parent_in(desc, joint, random);
    bones.push_back({parent, is_long ? Point{0, length, 0} : rotated(any_turn(random), {0, length, 0})});
  }
  return bones;
}

/// A joint's rest in its parent's space, in metres, and which of its tracks move.
struct Tracks {
  Point translation;
  Turn rotation;
  bool translates;
  bool rotates;
  bool scales;
};

Joint random_key(const Tracks& tracks, float unit, Random& random) {
  const float slide = tracks.translates ? 0.05f : exporter_noise;
  const float stretch = tracks.scales ? 0.25f : exporter_noise;
  const Turn rotation = product(tracks.rotation, random_turn(tracks.rotates ? 0.3f : exporter_noise / 8, 1, random));
  const double sign = random.below(2) == 0 ? 1 : -1;
  Joint key{};
  for (std::size_t c = 0; c < 4; ++c) key[3 + c] = static_cast<float>(sign * rotation[c]);
  for (std::size_t c = 0; c < 3; ++c) {
    key[c] = static_cast<float>(unit * (tracks.translation[c] + random.between(-slide, slide)));
    key[7 + c] = 1 + random.between(-stretch, stretch);
  }
  return key;
}

/// Where in the rig's lists each bone goes.
std::vector<std::uint32_t> places_of(const RigDesc& desc, Random& random) {
  std::vector<std::uint32_t> places(desc.joints);
  std::iota(places.begin(), places.end(), 0);
  if (!desc.shuffled) return places;
  for (std::size_t i = places.size(); i > 1; --i) std::swap(places[i - 1], places[random.below(i)]);
  return places;
}

/// Whether `joint` is one of about `count` that are spread evenly over all, from the first on.
bool is_among(std::size_t joint, std::size_t count, std::size_t joints) { return joint * count % joints < count; }

}  // namespace

std::span<const float> floats_of(const Pose& frames) {
  return {reinterpret_cast<const float*>(frames.data()), frames.size() * cb::pose_components};
}

cb::BlendTree tree_of(std::vector<cb::ClipDesc> clips) {
  for (std::size_t i = 0; i < clips.size(); ++i) clips[i].position.x = static_cast<float>(i);
  return must(cb::BlendTree::build({.algorithm = cb::Algorithm::linear, .clips = std::move(clips)}));
}

cb::CrowdFrame frame_of(std::span<const Slot> slots, std::size_t columns) {
  const auto field = [&]<class T>(const T* first) {
    return cb::Matrix<const T>({first, slots.size() / columns, static_cast<std::ptrdiff_t>(columns * sizeof(Slot))},
                               columns, sizeof(Slot));
  };
  return {.active_clips = field(&slots[0].clip),
          .active_weights = field(&slots[0].weight),
          .active_times = field(&slots[0].time)};
}

std::vector<Slot> random_slots(std::size_t characters, std::size_t columns, Random& random) {
  std::vector<Slot> slots;
  for (std::size_t character = 0; character < characters; ++character) {
    const std::size_t in_use = random.below(columns);
    for (std::size_t column = 0; column < columns; ++column) {
      const bool spare = column != in_use && random.below(3) == 0;
      // Nothing but its weight may be read of a spare slot.
      slots.push_back(
          spare ? Slot{UINT32_MAX, 0, NAN}
                : Slot{static_cast<std::uint32_t>(random.below(3)), random.between(0.01f, 2), random.between(0, 1)});
    }
  }
  return slots;
}

std::vector<cb::Affine> random_placements(std::size_t characters, float reach, Random& random) {
  std::vector<cb::Affine> placements(characters);
  for (cb::Affine& placement : placements) {
    const Turn turn = any_turn(random);
    const Point translation = rotated(any_turn(random), {reach, 0, 0});
    placement = affine_of(turn, random.between(0.8f, 1.2f), translation);
  }
  return placements;
}

Rig::Rig(const RigDesc& desc)
    : unit(desc.unit), parents(desc.joints), outputs(desc.joints), tree(tree_of({{"a"}, {"b"}, {"c"}})) {
  Random random(desc.seed);
  const std::vector<Bone> bones = bones_of(desc, random);
  const std::vector<std::uint32_t> places = places_of(desc, random);
  for (const std::size_t frames : clip_frames) clips.emplace_back(frames * desc.joints);

  // At rest, in model space and the rig's unit.
  std::vector<Turn> axes(desc.joints);
  std::vector<Point> origins(desc.joints);
  for (std::size_t j = 0; j < desc.joints; ++j) {
    const Bone& bone = bones[j];
    const bool is_root = bone.parent < 0;
    axes[j] = any_turn(random);
    for (std::size_t c = 0; c < 3; ++c)
      origins[j][c] = (is_root ? 0 : origins[bone.parent][c]) + unit * bone.from_parent[c];
    parents[places[j]] = is_root ? -1 : static_cast<std::int32_t>(places[bone.parent]);
    const Point back = rotated(inverse(axes[j]), {-origins[j][0], -origins[j][1], -origins[j][2]});
    outputs[places[j]] = {places[j], affine_of(inverse(axes[j]), 1, back)};

    const Turn to_parent = is_root ? Turn{0, 0, 0, 1} : inverse(axes[bone.parent]);
    const Tracks tracks{.translation = rotated(to_parent, bone.from_parent),
                        .rotation = product(to_parent, axes[j]),
                        .translates = is_among(j, desc.moving_translations, desc.joints),
                        .rotates = j % 8 != 7,
                        .scales = is_among(j, desc.moving_scales, desc.joints)};
    for (Pose& clip : clips) {
      for (std::size_t at = places[j]; at < clip.size(); at += desc.joints) clip[at] = random_key(tracks, unit, random);
    }
  }
}

cb::ClipBank Rig::bank(const cb::BankOptions& options) const {
  return must(cb::ClipBank::build(tree, parents.size(), bakes(), options));
}

cb::Skeleton Rig::skeleton() const { return must(cb::Skeleton::build(parents, outputs)); }

std::vector<cb::BakedClip> Rig::bakes() const {
  std::vector<cb::BakedClip> bakes(clips.size());
  for (std::size_t i = 0; i < clips.size(); ++i) bakes[i] = {tree.leaves()[i].name, floats_of(clips[i])};
  return bakes;
}

std::size_t Rig::depth() const {
  std::size_t deepest = 0;
  const std::int32_t* parent_of = parents.data();
  for (const std::int32_t parent : parents) {
    std::size_t depth = 1;
    for (std::int32_t above = parent; above >= 0; above = parent_of[above]) ++depth;
    deepest = std::max(deepest, depth);
  }
  return deepest;
}

void Rig::thin_outputs(std::size_t step) {
  std::vector<cb::JointOutput> kept;
  for (std::size_t i = (outputs.size() - 1) % step; i < outputs.size(); i += step) kept.push_back(outputs[i]);
  outputs = std::move(kept);
}

}  // namespace test
