#include "kernels/tables/bands.hpp"

#include <algorithm>

#include "kernels/tables/exact.hpp"
#include "src/space/bands.hpp"
#include "src/space/registry.hpp"

namespace crowdblend::detail {
namespace {

/// The most by which the kernel misses an input's direction, in radians, and its length, as a share of it.
constexpr double angle_error = 2e-7;
constexpr double length_error = 0x1p-23;

/// Each clip's direction in radians and its radius.
struct Polar {
  double angle;
  double radius;
};

Polar to_polar(Vec2 p) { return {signed_angle({1, 0}, p), length(p)}; }

/// The band of a clip against another is 1 - gradient . (angle to the input, input's length - radius).
Point gradient_toward(Vec2 clip, Vec2 other) {
  const double mean = (length(clip) + length(other)) / 2;
  const double angle = signed_angle(clip, other);
  const double stretch = (length(other) - length(clip)) / mean;
  const double size = angle * angle + stretch * stretch;
  return size == 0 ? Point() : Point(angle, stretch / mean) / size;
}

/// The most that the kernel's value for a band can be off, at an input with this offset from the clip and this length.
double band_error(Point gradient, Point offset, double radius) {
  const double terms = 1 + std::abs(gradient.x * offset.x) + std::abs(gradient.y * offset.y);
  return std::abs(gradient.x) * angle_error + std::abs(gradient.y) * length_error * radius + 0x1p-23 * terms;
}

float band_coefficient(double value) {
  return static_cast<float>(std::clamp(value, -max_band_gradient, max_band_gradient));
}

/// Adds a clip's bands, and returns its raw weight at the origin, where each band takes the other clip's angle.
double add_bands(FreeformDirectionalTables& tables, Vec2 clip) {
  const std::vector<Vec2>& at = tables.positions;
  const double radius = length(clip);
  double at_origin = tables.centres.empty() ? 1 : 0;
  std::vector<Gradient> all;
  for (std::size_t other = 0; other < at.size(); ++other) {
    if (at[other] == clip || at[other] == Vec2{}) continue;
    all.push_back({gradient_toward(clip, at[other]), other});
    // 1 - (a^2 + uv) / (a^2 + u^2), rearranged to be exactly 0 for equal radii.
    at_origin = std::min(at_origin, all.back().gradient.y * length(at[other]));
  }
  // The kernel enforces 1 - |angle| / pi and, with a centre, a band that is at most length / radius.
  const Point implied[] = {
      {std::numbers::inv_pi, 0}, {-std::numbers::inv_pi, 0}, {0, tables.centres.empty() ? 0 : -1 / radius}};
  for (const auto [gradient, other] : binding_bands(std::move(all), implied)) {
    const Point offset(signed_angle(clip, at[other]), length(at[other]) - radius);
    const double bias = std::min(max_band_bias, 0x1p-23 + 1.2 * band_error(gradient, offset, length(at[other])));
    // On an axis the input's angle is exact. Its length can be off, and the clip's own direction by a step.
    const double error_on_axis = std::abs(gradient.y) * length_error * radius + std::abs(gradient.x) / steps_per_radian;
    tables.steep = tables.steep || error_on_axis > max_band_bias;
    tables.exact_gradients.push_back(gradient);
    const float per_length = band_coefficient(-gradient.y);
    const double radius_rounding = static_cast<float>(radius) - radius;
    tables.bands.push_back({band_coefficient(-gradient.x / steps_per_radian), per_length,
                            static_cast<float>(1 + per_length * radius_rounding - bias)});
  }
  return std::max(0.0, at_origin);
}

PolarClip to_table(std::size_t index, Polar clip) {
  return {static_cast<std::uint32_t>(index), static_cast<std::int32_t>(nearest_integer(clip.angle * steps_per_radian)),
          static_cast<float>(clip.radius), static_cast<float>(clip.radius / (4 * steps_per_radian * steps_per_radian))};
}

/// Whether the kernel is sure to give an off-centre clip 0 at an input.
bool is_silent(std::span<const Band> bands, Polar clip, Polar input) {
  const double turn = input.angle - clip.angle;  // Each is within ±pi.
  const Point offset(std::abs(turn) > std::numbers::pi ? turn - std::copysign(2 * std::numbers::pi, turn) : turn,
                     input.radius - static_cast<float>(clip.radius));
  const auto silent_at = [&](Point at) {
    return std::ranges::any_of(bands, [&](const Band& band) {
      const Point gradient(band.per_u * steps_per_radian, band.per_v);
      return band.base + dot(gradient, at) + band_error(gradient, at, input.radius) <= 0;
    });
  };
  // Opposite the clip, the kernel's angle may have either sign.
  const bool opposite = std::abs(offset.x) > std::numbers::pi - 2 * angle_error;
  return silent_at(offset) && (!opposite || silent_at({-offset.x, offset.y}));
}

}  // namespace

Result<Tables> build_freeform_directional(const BlendSpaceDesc&, Layout& layout) {
  auto tables = std::make_shared<FreeformDirectionalTables>();
  const std::vector<Vec2>& at = tables->positions = layout.positions;
  std::vector<Polar> polar;
  for (std::uint32_t clip = 0; clip < at.size(); ++clip) {
    polar.push_back(to_polar(at[clip]));
    if (at[clip] == Vec2{}) {
      tables->centres.push_back(clip);
    } else {
      tables->off_centre.push_back(to_table(clip, polar[clip]));
    }
  }

  std::vector<double> at_origin;
  for (const Vec2 position : at) {
    at_origin.push_back(position == Vec2{} ? 1 : add_bands(*tables, position));
    tables->first_band.push_back(static_cast<std::uint32_t>(tables->bands.size()));
  }
  tables->pins.push_back(make_pin({}, at_origin));
  pin_doubtful_clips(*tables, [&](std::size_t clip, std::size_t input) {
    return at[clip] == Vec2{} || is_silent(bands_of(*tables, clip), polar[clip], polar[input]);
  });
  return Tables(std::move(tables));
}

}  // namespace crowdblend::detail
