// A clip as a loop that stays in one place.
#pragma once

#include <cstddef>
#include <vector>

#include "src/io/model/posing.hpp"

namespace crowdblend::io {

/// How a clip's end meets its start.
enum class Seam {
  closed,  ///< The last key is the first again.
  open,    ///< The first key follows a frame after the last.
  broken,  ///< The clip is no loop.
};

/// Refers to its arguments, which must outlive it. Throws a Failure if the clip flings the model out of all bounds.
class ClipLoop {
 public:
  ClipLoop(const ModelData& model, const ModelClip& clip);

  Seam seam() const { return seam_; }
  /// Seconds for the whole loop.
  double duration() const { return clip_.duration + (seam_ == Seam::open ? frame_ : 0); }
  /// The usual seconds between keys.
  double frame() const { return frame_; }
  /// The body's steady velocity over the ground, or 0 for a clip that plays in place.
  Point travel() const { return travel_; }

  /// Even times from 0 to `end`, with both: the fewest, from 24 to 120 a second, that hit every key. Where none do,
  /// there are 120 a second. There are at least 2, and at most max_frames.
  std::vector<double> frame_times(double end) const;

  /// The pose without the travel. Where the seam is open, the frame after the last key leads back to the first.
  std::vector<Transform> sample(double time) const;

  static constexpr std::size_t max_frames = 4097;

 private:
  /// What to take from a joint's translation each second.
  struct Drift {
    std::size_t joint;
    Point rate;
  };

  void find_travel();
  /// How far apart two poses are: the mean distance between the outline's vertices, in scene units.
  double distance(double time, double other_time) const;
  Seam find_seam() const;
  std::vector<Transform> sample_keys(double time) const;

  const ModelData& model_;
  const ModelClip& clip_;
  double frame_;
  /// The model's height at the start of the clip. Tolerances are shares of it.
  double size_;
  Point travel_;
  std::vector<Drift> drifts_;
  Seam seam_ = Seam::closed;
};

}  // namespace crowdblend::io
