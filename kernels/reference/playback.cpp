#include "kernels/reference/formula.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

/// The share of the way that character `i` covers in a `lerp` or `linear` step.
double share_covered(const BlendStep& step, const BlendPlanes& planes, std::size_t i) {
  if (step.kind == BlendStep::Kind::lerp || step.progress == 0) return step.progress;
  double distance = 0;
  for (std::size_t clip = 0; clip < planes.clip_count; ++clip) {
    distance += std::abs(double{planes.targets[clip][i]} - planes.weights[clip][i]) / 2;
  }
  return distance <= step.progress + 4e-6 ? 1 : step.progress / distance;  // The slack is for the stored floats.
}

/// Updates the rate, and returns the new offset from the target.
double spring_offset(const BlendStep& step, double offset, float& rate) {
  if (step.progress == 0) return offset;
  if (step.progress >= instant_progress) return rate = 0;
  const double omega = step.progress / step.dt;
  const double b = (rate + omega * offset) * step.dt;
  const double e = std::exp(-step.progress);
  rate = static_cast<float>((rate - omega * b) * e);
  return (offset + b) * e;
}

void blend_character(const BlendStep& step, const BlendPlanes& planes, std::size_t i) {
  const bool spring = step.kind == BlendStep::Kind::spring;
  const double share = spring ? 0 : share_covered(step, planes, i);
  double sum = 0;
  for (std::size_t clip = 0; clip < planes.clip_count; ++clip) {
    const double target = planes.targets[clip][i];
    const double offset = planes.weights[clip][i] - target;
    double weight = target + (spring ? spring_offset(step, offset, planes.rates[clip][i]) : offset * (1 - share));
    if (weight < 0 || (step.kind != BlendStep::Kind::linear && target == 0 && weight < faded_out)) {
      weight = 0;
      if (spring) planes.rates[clip][i] = 0;
    }
    sum += planes.weights[clip][i] = static_cast<float>(std::min<double>(weight, step.normalized ? 1 : max_input));
  }
  if (!step.normalized || sum == 0) return;
  for (std::size_t clip = 0; clip < planes.clip_count; ++clip)
    planes.weights[clip][i] = static_cast<float>(planes.weights[clip][i] / sum);
}

void blend(const BlendStep& step, BlendPlanes planes, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) blend_character(step, planes, i);
}

/// In [0, 1), and 0 for anything that is not finite.
float fraction(double value) {
  const auto part = static_cast<float>(value - std::floor(value));
  return part < 1 ? part : 0;
}

void advance(const Timing& timing, float dt, Planes<const float> weights, std::size_t count, float* phases,
             float* durations) {
  for (std::size_t i = 0; i < count; ++i) {
    double seconds = 0;
    double counted = 0;
    for (std::size_t leaf = 0; leaf < timing.clips.size(); ++leaf) {
      const Timing::Clip& clip = timing.clips[leaf];
      if (clip.duration == 0 || clip.speed == 0) continue;
      seconds += double{weights[leaf][i]} * clip.duration / std::abs(clip.speed);
      counted += weights[leaf][i];
    }
    const double duration = counted > 0 ? seconds / counted : 0;
    durations[i] = static_cast<float>(std::min(duration, 1e20));
    phases[i] = fraction(phases[i] + (duration > 0 ? std::fmod(dt / duration, 1.0) : 0));
  }
}

void times(const Timing& timing, const float* phases, const std::uint32_t* clips, std::size_t count, float* out) {
  for (std::size_t i = 0; i < count; ++i) {
    const Timing::Clip& clip = timing.clips[std::min<std::size_t>(clips[i], timing.clips.size() - 1)];
    const double direction = clip.speed > 0 ? 1 : clip.speed < 0 ? -1 : 0;
    out[i] = fraction(direction * phases[i] + clip.offset) * clip.duration;
  }
}

}  // namespace

const PlaybackKernels playback{blend, advance, times};

}  // namespace crowdblend::detail::reference
