// Animates the walkers. Every call that animates is in people.cpp.
#pragma once

#include <crowdblend/crowdblend.hpp>
#include <crowdblend/model.hpp>
#include <cstdint>
#include <string>
#include <vector>

#include "examples/live/simulation.hpp"

namespace cb = crowdblend;

/// A gesture that is laid over the walk. Its tree has two states: 0 rests, and 1 plays the clip once.
struct Gesture {
  cb::BlendTree tree;
  cb::ClipBank bank;
  std::vector<float> mask;
};

/// All that a model's people share. It never changes.
struct Wardrobe {
  /// `space` is what `crowdblend measure --height 1.75` wrote for the model. Throws std::runtime_error.
  Wardrobe(const std::string& path, const cb::ModelOptions& options, const std::string& space);

  /// The model's own, and then one for a prop.
  std::size_t matrices_per_person() const { return near.output_count() + 1; }

  cb::Model model;
  cb::BlendTree gaits;
  cb::ClipBank gait_bank;
  cb::Skeleton near;
  /// The same outputs from fewer joints.
  cb::Skeleton far;
  cb::Skeleton hand;
  Gesture wave;
  Gesture flinch;
};

/// What the renderer needs of one person, besides their matrices.
struct Instance {
  float x = 0, z = 0;
  /// The way that they face, with the length of their size.
  float ahead_x = 0, ahead_z = 1;
  float hue = 0;
  /// A hue for their heaviest clip.
  float clip_hue = 0;
  float carries_prop = 0;
};

class People {
 public:
  /// Borrows the wardrobe.
  People(const Wardrobe& wardrobe, std::size_t count);

  void update(std::span<const Walker> walkers, float dt);

  /// Writes the matrices, in model space, of those who are due. The rest keep theirs from an earlier frame.
  void pose(float eye_x, float eye_z, std::span<float> matrices);

  std::span<const Instance> instances() const { return instances_; }

 private:
  const Wardrobe& wardrobe_;
  cb::Crowd legs_;
  cb::Crowd waves_;
  cb::Crowd flinches_;
  std::vector<cb::Vec2> velocities_;
  std::vector<Instance> instances_;
  /// The indices of those who are posed in this frame.
  std::vector<std::uint32_t> near_, far_, carriers_;
  std::uint32_t frame_number_ = 0;
};
