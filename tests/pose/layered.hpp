// What layers should make of a rig's poses, in double and straight from the manual's formulas.
#pragma once

#include "tests/pose/formula.hpp"

namespace pose_test {

inline constexpr TrueJoint no_difference{0, 0, 0, 0, 0, 0, 1, 1, 1, 1};

/// The promise for any element of a layered person's matrices, in metres.
inline double promised_layered_error(bool any_compact) { return any_compact ? 3e-3 : 5e-5; }

/// `a`, with its rotation times that of `b`.
inline TrueJoint turned_by(TrueJoint a, const TrueJoint& b) {
  const auto [x, y, z, w] = std::array{a[3], a[4], a[5], a[6]};
  a[3] = w * b[3] + x * b[6] + y * b[5] - z * b[4];
  a[4] = w * b[4] - x * b[5] + y * b[6] + z * b[3];
  a[5] = w * b[5] + x * b[4] - y * b[3] + z * b[6];
  a[6] = w * b[6] - x * b[3] - y * b[4] - z * b[5];
  return a;
}

/// p − r, r⁻¹·p and p/r.
inline Joint difference_of(const TrueJoint& pose, const TrueJoint& reference) {
  TrueJoint inverse = reference;
  for (std::size_t c = 3; c < 6; ++c) inverse[c] = -inverse[c];
  const TrueJoint turn = turned_by(inverse, pose);
  Joint difference{};
  for (std::size_t c = 0; c < cb::pose_components; ++c)
    difference[c] = static_cast<float>(c < 3 ? pose[c] - reference[c] : c < 7 ? turn[c] : pose[c] / reference[c]);
  return difference;
}

inline TrueJoint replaced(const TrueJoint& below, const TrueJoint& pose, double amount) {
  TrueJoint sum{};
  add_share(sum, below, 1 - amount, below);
  add_share(sum, pose, amount, below);
  return true_joint(sum);
}

inline TrueJoint added(const TrueJoint& below, const TrueJoint& difference, double amount) {
  const TrueJoint part = replaced(no_difference, difference, amount);
  TrueJoint sum = turned_by(below, part);
  for (std::size_t c = 0; c < 3; ++c) {
    sum[c] += part[c];
    sum[7 + c] *= part[7 + c];
  }
  return sum;
}

/// An upper layer. The scene's rig may have clips with no frames.
struct Overlay {
  cb::Result<cb::ClipBank> build(cb::BankFormat format) const {
    std::vector<cb::BakedClip> bakes = scene.rig.bakes();
    for (cb::BakedClip& bake : bakes) bake.reference = floats_of(reference);
    return cb::ClipBank::build(scene.rig.tree, scene.rig.parents.size(), bakes, {format, layering});
  }

  /// The rig whose clips are blended: for an additive layer, one of differences.
  Rig blended_rig() const {
    Rig rig = scene.rig;
    if (layering != cb::Layering::add) return rig;
    for (Pose& clip : rig.clips) {
      const Pose from = reference.empty() ? clip : reference;
      for (std::size_t at = 0; at < clip.size(); ++at)
        clip[at] = difference_of(true_joint(clip[at]), true_joint(from[at % rig.parents.size()]));
    }
    return rig;
  }

  /// Lays it over each character's pose so far.
  void lay_over(std::vector<TruePose>& poses) const {
    const Rig rig = blended_rig();
    for (std::size_t i = 0; i < poses.size(); ++i) {
      if (!weights.empty() && weights[i] == 0) continue;
      std::vector<Slot> shown;
      double shown_weight = 0;
      double all_weight = 0;
      for (const Slot& slot : std::span(scene.slots).subspan(i * scene.columns, scene.columns)) {
        all_weight += slot.weight;
        if (slot.weight == 0 || rig.clips[slot.clip].empty()) continue;
        shown.push_back(slot);
        shown_weight += slot.weight;
      }
      if (shown.empty()) continue;
      const TruePose own = true_pose(rig, shown);
      for (std::size_t j = 0; j < own.size(); ++j) {
        const double amount =
            shown_weight / all_weight * (weights.empty() ? 1 : weights[i]) * (mask.empty() ? 1 : mask[j]);
        poses[i][j] = (layering == cb::Layering::add ? added : replaced)(poses[i][j], own[j], amount);
      }
    }
  }

  Scene scene;
  cb::Layering layering;
  std::vector<float> mask{};
  std::vector<float> weights{};
  /// For all its clips. If this is empty, each has its first pose.
  Pose reference{};
};

/// A base, and the layers over it.
struct Layered {
  std::vector<TruePose> poses() const {
    std::vector<TruePose> all(base.size());
    for (std::size_t i = 0; i < all.size(); ++i) all[i] = base.pose(i);
    for (const Overlay& overlay : overlays) overlay.lay_over(all);
    return all;
  }

  std::size_t joints() const { return base.rig.parents.size(); }

  Scene base;
  std::vector<Overlay> overlays{};
};

/// Bit i is set if the bank of layer i is compact.
using Formats = unsigned;
inline constexpr Formats all_exact = 0;
inline constexpr Formats all_compact = 0xFF;
inline constexpr Formats format_mixes[] = {all_exact, all_compact, 0x55, 0xAA};

/// The banks of a Layered, and the layers to sample, which borrow from both.
class LayerStack {
 public:
  LayerStack(const Layered& layered, Formats formats) {
    const auto next_format = [&] { return bank_formats[formats >> banks_.size() & 1]; };
    banks_.reserve(1 + layered.overlays.size());
    layers.push_back({&banks_.emplace_back(layered.base.rig.bank({next_format()})), layered.base.frame()});
    for (const Overlay& overlay : layered.overlays) {
      const cb::ClipBank& bank = banks_.emplace_back(must(overlay.build(next_format())));
      layers.push_back({&bank, overlay.scene.frame(), overlay.mask, overlay.weights});
    }
  }
  LayerStack(const LayerStack&) = delete;
  LayerStack& operator=(const LayerStack&) = delete;
  ~LayerStack() = default;

  std::vector<cb::PoseLayer> layers;

 private:
  std::vector<cb::ClipBank> banks_;
};

/// About a third are 0, a third 1, and the rest between.
inline std::vector<float> random_factors(std::size_t count, test::Random& random) {
  std::vector<float> factors(count);
  for (float& factor : factors) factor = std::clamp(random.between(-1, 2), 0.0f, 1.0f);
  return factors;
}

/// With neither a mask nor weights. It plays the rig's clips in another order, and has from 1 to 8 slots by its number.
inline Overlay plain_overlay(Rig rig, cb::Layering layering, std::size_t characters, std::size_t number = 1) {
  test::Random random(100 + number);
  std::rotate(rig.clips.begin(), rig.clips.begin() + static_cast<std::ptrdiff_t>(number % 3), rig.clips.end());
  const std::size_t columns = 1 + number * 3 % 8;
  return {{std::move(rig), random_slots(characters, columns, random), columns}, layering};
}

/// `count` layers with the base, which replace and add in turn. Each has an empty clip, and most a mask and weights.
inline Layered random_layers(const Rig& rig, std::size_t characters, std::size_t count) {
  test::Random random(count);
  Layered layered{{rig, characters, 4}};
  for (std::size_t number = 1; number < count; ++number) {
    const cb::Layering layering = number % 2 == 1 ? cb::Layering::replace : cb::Layering::add;
    Overlay& overlay = layered.overlays.emplace_back(plain_overlay(rig, layering, characters, number));
    overlay.scene.rig.clips[random.below(3)].clear();
    if (number != 3) overlay.mask = random_factors(layered.joints(), random);
    if (number != 4) overlay.weights = random_factors(characters, random);
  }
  return layered;
}

}  // namespace pose_test
