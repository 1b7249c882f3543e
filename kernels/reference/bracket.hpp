// Interpolation along one coordinate, for `linear` and `bilinear`.
#pragma once

#include "kernels/reference/formula.hpp"

namespace crowdblend::detail::reference {

/// The clips' coordinates on either side of a value, which is first clamped to them.
class Bracket {
 public:
  Bracket(const Clips& clips, float Vec2::*coordinate, double value) : value_(value) {
    for (const Vec2& p : clips.at) {
      if (p.*coordinate <= value) below_ = std::max<double>(below_, p.*coordinate);
      if (p.*coordinate >= value) above_ = std::min<double>(above_, p.*coordinate);
    }
    if (std::isinf(below_)) below_ = above_;
    if (std::isinf(above_)) above_ = below_;
  }

  double weight_of(double coordinate) const {
    if (coordinate != below_ && coordinate != above_) return 0;
    if (below_ == above_) return 1;
    return (coordinate == above_ ? value_ - below_ : above_ - value_) / (above_ - below_);
  }

 private:
  double value_;
  double below_ = -HUGE_VAL;
  double above_ = HUGE_VAL;
};

}  // namespace crowdblend::detail::reference
