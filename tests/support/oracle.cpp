#include "tests/support/oracle.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <sstream>
#include <stdexcept>

namespace test {
namespace {

cb::Kernel reference() { return *cb::find_kernel("reference"); }

bool agrees(float got, float low, float high) {
  return high == 0 ? got == 0 : got >= low - tolerance && got <= high + tolerance;
}

bool agrees(const Weights& got, const Weights& expected) {
  return std::equal(got.begin(), got.end(), expected.begin(), expected.end(),
                    [](float g, float e) { return agrees(g, e, e); });
}

/// Components under 1e-12 may count as 0.
float flush_tiny(float value) { return std::abs(value) < 1e-12f ? 0 : value; }

bool is_distribution(const Weights& weights) {
  double sum = 0;
  for (const float weight : weights) {
    if (!(weight >= 0 && weight <= 1) || std::signbit(weight)) return false;
    sum += weight;
  }
  return std::abs(sum - 1) <= tolerance;
}

/// On an axis, or on a clip that plays there. A clip that its algorithm leaves out is a point like any other.
bool must_be_exact(const cb::BlendSpace& space, cb::Vec2 input, const Weights& expected) {
  for (std::size_t clip = 0; clip < expected.size(); ++clip) {
    if (space.desc().clips[clip].position == input && expected[clip] > 0) return true;
  }
  return input.x == 0 || input.y == 0;
}

/// Whether each weight is within what the reference gives at `samples` points around the input.
bool agrees_nearby(const cb::BlendSpace& space, cb::Vec2 input, const Weights& got, int samples) {
  const double reach = 1e-6 * std::hypot(input.x, input.y);
  Crowd around;
  for (int i = 0; i < samples; ++i) {
    const double radius = reach * std::min(1.0, 1.5 * i / samples);
    around.add({static_cast<float>(input.x + radius * std::cos(2.4 * i)),
                static_cast<float>(input.y + radius * std::sin(2.4 * i))});
  }
  const cb::WeightBuffer nearby = weigh(space, around, reference());
  bool within = true;
  float widest = 0;
  for (std::size_t clip = 0; clip < got.size(); ++clip) {
    const auto [low, high] = std::minmax_element(nearby.clip(clip).begin(), nearby.clip(clip).end());
    within = within && agrees(got[clip], *low, *high);
    widest = std::max(widest, *high - *low);
  }
  // Far enough out, whole regions of the formula lie between one float and the next, where no sample can see them.
  return within || (reach > 0.1 && widest > 0.5f);
}

std::string report(cb::Vec2 input, const Weights& got, const Weights& expected) {
  std::ostringstream text;
  text.precision(8);
  text << "at " << to_text({input});
  for (std::size_t clip = 0; clip < std::min(got.size(), expected.size()); ++clip) {
    if (got[clip] != expected[clip])
      text << " clip " << clip << " is " << got[clip] << " for " << expected[clip] << ';';
  }
  return text.str();
}

}  // namespace

cb::WeightBuffer weigh(const cb::BlendSpace& space, const Crowd& crowd, cb::Kernel kernel) {
  cb::WeightBuffer weights(space.clip_count(), crowd.size());
  const auto result = cb::evaluate(space, crowd.inputs(), weights.view(), {kernel});
  if (!result) throw std::runtime_error(result.error().message.c_str());
  return weights;
}

Weights weights_at(const cb::BlendSpace& space, cb::Vec2 input, cb::Kernel kernel) {
  return row_of(weigh(space, {{input.x}, {input.y}}, kernel).view(), 0);
}

Weights row_of(const cb::Matrix<const float>& weights, std::size_t character) {
  Weights row(weights.columns());
  for (std::size_t clip = 0; clip < row.size(); ++clip) row[clip] = weights(clip, character);
  return row;
}

bool same_bits(const cb::Matrix<const float>& a, const cb::Matrix<const float>& b) {
  if (a.size() != b.size() || a.columns() != b.columns()) return false;
  for (std::size_t clip = 0; clip < a.columns(); ++clip) {
    for (std::size_t i = 0; i < a.size(); ++i) {
      if (std::bit_cast<std::uint32_t>(a(clip, i)) != std::bit_cast<std::uint32_t>(b(clip, i))) return false;
    }
  }
  return true;
}

std::string broken_promise(const cb::BlendSpace& space, const Crowd& crowd, const cb::Matrix<const float>& weights) {
  const cb::WeightBuffer formula = weigh(space, crowd, reference());
  for (std::size_t i = 0; i < crowd.size(); ++i) {
    const Weights got = row_of(weights, i);
    const Weights expected = row_of(formula.view(), i);
    if (!is_distribution(got)) return "not a distribution " + report(crowd[i], got, expected);
    if (agrees(got, expected)) continue;
    const cb::Vec2 flushed{flush_tiny(crowd.x[i]), flush_tiny(crowd.y[i])};
    if (flushed != crowd[i] && agrees(got, weights_at(space, flushed, reference()))) continue;
    const auto nearby = [&](int samples) { return agrees_nearby(space, crowd[i], got, samples); };
    if (must_be_exact(space, crowd[i], expected) || !(nearby(24) || nearby(2000)))
      return report(crowd[i], got, expected);
  }
  return "";
}

std::string misranked(const cb::Matrix<const float>& weights, const cb::Matrix<const std::uint32_t>& active_clips,
                      const cb::Matrix<const float>& active_weights, cb::Truncation truncation) {
  const std::size_t slots = active_clips.columns();
  for (std::size_t i = 0; i < weights.size(); ++i) {
    Weights row = row_of(weights, i);
    std::replace_if(
        row.begin(), row.end(), [](float weight) { return weight < 0x1p-30f; }, 0.0f);
    row.resize(std::max(row.size(), slots + 1));
    std::vector<std::uint32_t> order(row.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) { return row[a] > row[b]; });
    const bool subtracts = truncation == cb::Truncation::continuous && row[order[0]] > row[order[slots]];
    const double cut = subtracts ? row[order[slots]] : 0;
    double sum = 0;
    for (std::size_t s = 0; s < slots; ++s) sum += row[order[s]] - cut;
    for (std::size_t s = 0; s < slots; ++s) {
      const auto weight = static_cast<float>(sum > 0 ? (row[order[s]] - cut) / sum : 0);
      if (active_clips(s, i) == (weight > 0 ? order[s] : 0) && agrees(active_weights(s, i), weight, weight)) continue;
      return "character " + std::to_string(i) + ", slot " + std::to_string(s) + " has clip " +
             std::to_string(active_clips(s, i)) + " for " + std::to_string(order[s]) + " at " +
             std::to_string(active_weights(s, i)) + " for " + std::to_string(weight);
    }
  }
  return "";
}

std::string mismatch(const cb::BlendSpace& space, cb::Vec2 input, const Weights& expected) {
  for (const cb::Kernel& kernel : kernels_for(space.algorithm())) {
    const Weights got = weights_at(space, input, kernel);
    if (!agrees(got, expected)) return std::string(kernel.name()) + ' ' + report(input, got, expected);
  }
  return "";
}

}  // namespace test
