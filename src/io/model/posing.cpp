#include "src/io/model/posing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "src/io/gltf/limits.hpp"
#include "src/io/text/failure.hpp"

namespace crowdblend::io {
namespace track_sampling {
namespace {

/// A translation or a scale leaves the last at 0.
using Value = std::array<double, 4>;

double dot(const Value& a, const Value& b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

Value mix(double a_weight, const Value& a, double b_weight, const Value& b) {
  Value sum{};
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] = a_weight * a[i] + b_weight * b[i];
  return sum;
}

Value element(const Track& track, std::size_t index) {
  const std::size_t width = track.path == Path::rotation ? 4 : 3;
  Value value{};
  std::copy_n(&track.values[index * width], width, value.begin());
  return value;
}

Value key_value(const Track& track, std::size_t key) {
  return element(track, track.interpolation == Interpolation::cubic_spline ? 3 * key + 1 : key);
}

/// The short way round. The result is not yet of unit length.
Value slerp(const Value& from, const Value& to, double part) {
  const double cosine = dot(from, to);
  const double sign = cosine < 0 ? -1 : 1;
  if (std::abs(cosine) > 1 - 1e-6) return mix(1 - part, from, sign * part, to);
  const double angle = std::acos(std::abs(cosine));
  return mix(std::sin((1 - part) * angle), from, sign * std::sin(part * angle), to);
}

Value hermite(const Track& track, std::size_t key, double part, double seconds) {
  const double rest = 1 - part;
  const double arrived = part * part * (3 - 2 * part);
  const Value values = mix(1 - arrived, key_value(track, key), arrived, key_value(track, key + 1));
  const Value tangents = mix(rest, element(track, 3 * key + 2), -part, element(track, 3 * key + 3));
  const Value value = mix(1, values, seconds * part * rest, tangents);
  // A spline from a rotation to its negative passes through 0, which is no rotation at all.
  return track.path == Path::rotation && dot(value, value) < 1e-12 ? key_value(track, key) : value;
}

Value value_at(const Track& track, double time) {
  const auto next = std::upper_bound(track.times.begin(), track.times.end(), time);
  if (next == track.times.begin()) return key_value(track, 0);
  const auto key = static_cast<std::size_t>(next - track.times.begin()) - 1;
  if (next == track.times.end() || track.interpolation == Interpolation::step) return key_value(track, key);
  const double seconds = static_cast<double>(*next) - track.times[key];
  const double part = (time - track.times[key]) / seconds;
  if (track.interpolation == Interpolation::cubic_spline) return hermite(track, key, part, seconds);
  const Value from = key_value(track, key);
  const Value to = key_value(track, key + 1);
  return track.path == Path::rotation ? slerp(from, to, part) : mix(1 - part, from, part, to);
}

void store(const Value& value, double divisor, std::span<float> out) {
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = static_cast<float>(value[i] / divisor);
}

void apply(const Track& track, double time, Transform& transform) {
  const Value value = value_at(track, time);
  if (track.path == Path::rotation) {
    store(value, std::sqrt(dot(value, value)), transform.rotation);
  } else {
    store(value, 1, track.path == Path::scale ? transform.scale : transform.translation);
  }
}

/// A uniform scale and a turn can be folded into any transform, so a placed model needs no further joint.
void place_root(const Placement& placement, Point shift, Transform& root) {
  const auto sine = static_cast<float>(std::sin(placement.turn / 2));
  const auto cosine = static_cast<float>(std::cos(placement.turn / 2));
  root.rotation = product({0, sine, 0, cosine}, root.rotation);
  const Point turned = turned_about_y(point_of(root.translation), placement.turn);
  root.translation = floats_of(turned * placement.scale + placement.shift + shift);
  root.scale = floats_of(point_of(root.scale) * placement.scale);
}

}  // namespace
}  // namespace track_sampling

Affine chained(const Affine& outer, const Affine& inner) {
  Affine product{};
  for (std::size_t row = 0; row < 3; ++row) {
    for (std::size_t column = 0; column < 4; ++column) {
      for (std::size_t k = 0; k < 3; ++k) product[row][column] += outer[row][k] * inner[k][column];
    }
    product[row][3] += outer[row][3];
  }
  return product;
}

Affine inverted(const Affine& map) {
  const auto cofactor = [&](std::size_t row, std::size_t column) {
    return map[(row + 1) % 3][(column + 1) % 3] * map[(row + 2) % 3][(column + 2) % 3] -
           map[(row + 1) % 3][(column + 2) % 3] * map[(row + 2) % 3][(column + 1) % 3];
  };
  const double determinant = map[0][0] * cofactor(0, 0) + map[0][1] * cofactor(0, 1) + map[0][2] * cofactor(0, 2);
  Affine inverse{};
  for (std::size_t row = 0; row < 3; ++row) {
    for (std::size_t column = 0; column < 3; ++column) {
      inverse[row][column] = cofactor(column, row) / determinant;
      inverse[row][3] -= inverse[row][column] * map[column][3];
    }
  }
  return inverse;
}

Affine affine_of(const Transform& transform) {
  const double x = transform.rotation[0], y = transform.rotation[1], z = transform.rotation[2];
  const double w = transform.rotation[3];
  Affine map{{{1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w), 0},
              {2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w), 0},
              {2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y), 0}}};
  for (std::size_t row = 0; row < 3; ++row) {
    for (std::size_t column = 0; column < 3; ++column) map[row][column] *= transform.scale[column];
    map[row][3] = transform.translation[row];
  }
  return map;
}

std::vector<Transform> sample_clip(const ModelData& model, const ModelClip& clip, double time) {
  std::vector<Transform> pose;
  pose.reserve(model.joints.size());
  for (const Joint& joint : model.joints) pose.push_back(joint.rest);
  for (const Track& track : clip.tracks) track_sampling::apply(track, time, pose[track.joint]);
  for (std::size_t joint = 0; joint < pose.size(); ++joint) {
    if (model.joints[joint].parent < 0) track_sampling::place_root(model.placement, clip.shift, pose[joint]);
  }
  return pose;
}

std::vector<Affine> to_scene(std::span<const Joint> joints, std::span<const Transform> pose) {
  std::vector<Affine> maps(joints.size());
  for (std::size_t joint = 0; joint < joints.size(); ++joint) {
    const Affine own = affine_of(pose[joint]);
    const int parent = joints[joint].parent;
    maps[joint] = parent < 0 ? own : chained(maps[parent], own);
  }
  return maps;
}

bool is_within(const ModelData& model, std::size_t joint, std::size_t top) {
  int at = static_cast<int>(joint);
  while (at > static_cast<int>(top)) at = model.joints[static_cast<std::size_t>(at)].parent;
  return at == static_cast<int>(top);
}

Point place_of(const Vertex& vertex, std::span<const Affine> maps) {
  Point sum;
  for (const Influence& influence : vertex)
    sum = sum + map_place(maps[influence.joint], influence.place) * influence.weight;
  return sum;
}

std::vector<Point> outline_in(const ModelData& model, std::span<const Transform> pose) {
  // In scene units. It is well under what a file may hold, so that a crowd of any pose can be read again.
  constexpr double furthest = gltf_reader::max_magnitude / 10;
  const std::vector<Affine> maps = to_scene(model.joints, pose);
  std::vector<Point> places;
  places.reserve(model.outline.size());
  for (const Vertex& vertex : model.outline) {
    const Point place = places.emplace_back(place_of(vertex, maps));
    if (dot(place, place) < furthest * furthest) continue;
    throw Failure(ErrorCode::bad_data, fmt::format("{}: node {} is moved or scaled by more than {:g}", model.source,
                                                   model.joints[vertex[0].joint].node, furthest));
  }
  return places;
}

Bounds::Bounds(std::span<const Point> places) : low(places[0]), high(places[0]) {
  for (const Point& place : places) {
    low = {std::min(low.x, place.x), std::min(low.y, place.y), std::min(low.z, place.z)};
    high = {std::max(high.x, place.x), std::max(high.y, place.y), std::max(high.z, place.z)};
  }
}

}  // namespace crowdblend::io
