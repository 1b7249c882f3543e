// A clip as a loop that stays in one place.
#pragma once

#include <vector>

#include "src/tools/measure/body.hpp"

namespace crowdblend::io::measuring {

/// How a clip's end meets its start.
enum class Seam {
  closed,  ///< The last key is the first again.
  open,    ///< The first key follows a frame after the last.
  broken,  ///< The clip is no loop.
};

/// Refers to its arguments, which must outlive it.
class ClipLoop {
 public:
  ClipLoop(const Model& model, const Body& body, const ModelClip& clip);

  Seam seam() const { return seam_; }
  /// Seconds between keys, and for the whole loop.
  double frame() const { return frame_; }
  double duration() const { return clip_.duration + (seam_ == Seam::open ? frame_ : 0); }
  /// The trunk's steady velocity over the ground, or 0 for a clip that plays in place.
  Point travel() const { return travel_; }

  /// The pose without that travel.
  std::vector<Transform> sample(double time) const;

 private:
  /// What to take from a joint's translation each second.
  struct Drift {
    std::size_t joint;
    Point rate;
  };

  void find_travel();
  /// How far apart two poses are: the mean distance between the joints, in scene units.
  double distance(double time, double other_time) const;
  Seam find_seam() const;
  std::vector<Transform> sample_keys(double time) const;

  const Model& model_;
  const Body& body_;
  const ModelClip& clip_;
  double frame_;
  Point travel_;
  std::vector<Drift> drifts_;
  Seam seam_ = Seam::closed;
};

}  // namespace crowdblend::io::measuring
