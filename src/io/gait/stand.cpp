#include "src/io/gait/stand.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "src/io/gait/choice.hpp"
#include "src/io/model/names.hpp"
#include "src/io/text/failure.hpp"

namespace crowdblend::io {
namespace standing {
namespace {

constexpr double quarter_turn = std::numbers::pi / 2;
/// Models are made along an axis, so a gait that is this near to one, in radians, only veers.
constexpr double most_veer = 0.5;
/// In heights: feet that are this near to y = 0 were made on it, and the rest is a rolling foot.
constexpr double slight_gap = 0.004;
/// In heights: a model whose middle is this far from the origin would swing round it in a turn.
constexpr double most_off_centre = 0.25;

/// In heights: less than this, of a knee or of named sides, is no evidence.
constexpr double least_lead = 0.01;

std::string direction_name(double radians) {
  constexpr std::array axes{"-Z", "-X", "+Z", "+X", "-Z"};
  const double quarters = std::remainder(radians / quarter_turn, 4);
  if (std::abs(quarters - std::round(quarters)) > 1e-4) return fmt::format("{:.0f}° from +Z toward +X", quarters * 90);
  return axes.at(static_cast<std::size_t>(std::round(quarters) + 2));
}

/// The joints from a sole up to where its leg starts, below the first joint that the other leg hangs from too.
std::vector<std::size_t> leg_of(const ModelData& model, const Sole& sole, const Sole& other) {
  const auto joint_of = [&](const Sole& of) { return static_cast<int>(model.outline[of[0]][0].joint); };
  std::vector<std::size_t> leg;
  for (int joint = joint_of(sole), twin = joint_of(other); joint != twin;) {
    int& later = joint > twin ? joint : twin;
    if (joint > twin) leg.push_back(static_cast<std::size_t>(joint));
    later = model.joints[static_cast<std::size_t>(later)].parent;
  }
  return leg;
}

/// How far the knee is ahead of the line from hip to foot, on average and in heights. 0 for a leg that does not bend.
double knee_lead(const ModelData& model, const Study& gait, std::size_t side, Point ahead) {
  constexpr int poses = 8;
  const std::vector<std::size_t> leg = leg_of(model, gait.soles[side], gait.soles[1 - side]);
  if (leg.size() < 2) return 0;
  const ModelClip& clip = model.clips[gait.clip];
  std::vector<double> lengths;
  double sum = 0;
  for (int i = 0; i < poses; ++i) {
    const std::vector<Affine> maps =
        to_scene(model.joints, sample_clip(model, clip, double{clip.duration} * i / poses));
    const Point hip = column_of(maps[leg.back()], 3);
    const Point foot = leg.size() > 2 ? column_of(maps[leg[0]], 3) : place_of(model.outline[gait.soles[side][0]], maps);
    const auto from_halfway = [&](std::size_t joint) { return column_of(maps[joint], 3) - (hip + foot) * 0.5; };
    const Point knee =
        from_halfway(std::ranges::min(leg, {}, [&](std::size_t joint) { return length(from_halfway(joint)); }));
    const Point line = foot - hip;
    if (lengths.emplace_back(length(line)) > 0) sum += dot(knee - line * (dot(knee, line) / dot(line, line)), ahead);
  }
  const auto [shortest, longest] = std::ranges::minmax(lengths);
  return longest - shortest > least_lead * gait.height ? sum / (poses * gait.height) : 0;
}

/// How far the mesh of joints that are named as left is to the left, less that of the right ones, in heights.
double named_lead(const ModelData& model, const Study& gait, Point ahead) {
  const Point left = turned_about_y(ahead, quarter_turn);
  const Point middle = mean_of(gait.posture);
  double sum = 0;
  for (std::size_t vertex = 0; vertex < model.outline.size(); ++vertex)
    sum += side_of(model.joints[model.outline[vertex][0].joint].name) * dot(gait.posture[vertex] - middle, left);
  return sum / (static_cast<double>(model.outline.size()) * gait.height);
}

/// Radians from +Z toward +X. It says what it found, and what it could only assume.
double facing_of(const Study& gait, ModelData& model) {
  const double way = -gait.heading();
  const double axis = std::round(way / quarter_turn) * quarter_turn;
  double facing = std::abs(way - axis) < most_veer ? axis : way;
  std::string evidence = model.clips[gait.clip].name;
  if (gait.evidence == Evidence::swing) {
    const Point ahead = turned_about_y({0, 0, 1}, facing);
    const double knees = knee_lead(model, gait, 0, ahead) + knee_lead(model, gait, 1, ahead);
    const double lead = std::abs(knees) > least_lead ? knees : named_lead(model, gait, ahead);
    if (!(std::abs(lead) > least_lead)) {
      model.notes.push_back(
          fmt::format("the legs of {} swing evenly both ways, so the model is only assumed to face {}", evidence,
                      direction_name(facing)));
      return facing;
    }
    if (lead < 0) facing += 2 * quarter_turn;
    evidence = std::abs(knees) > least_lead ? "its knees in " + evidence : "the names of its left and right";
  }
  if (facing != 0)
    model.notes.push_back(
        fmt::format("by {}, the model faces {}; it is turned to face +Z", evidence, direction_name(facing)));
  return facing;
}

Study rest_study(const ModelData& model) {
  Study rest;
  rest.posture = outline_in(model, sample_clip(model, {}, 0));
  const Bounds bounds(rest.posture);
  rest.ground = bounds.low.y;
  rest.height = bounds.height();
  return rest;
}

/// What takes a clip's feet to the origin, in the file's units. It leaves out what is too slight to be a fault.
Point shift_of(const Study& study) {
  const Point middle = level(mean_of(study.posture));
  return (length(middle) > most_off_centre * study.height ? middle * -1 : Point{}) +
         Point{0, std::abs(study.ground) > slight_gap * study.height ? -study.ground : 0, 0};
}

}  // namespace
}  // namespace standing

Stance stand_model(ModelData& model, std::optional<double> facing, std::optional<double> height,
                   std::span<const std::size_t> feet) {
  using namespace standing;
  const Choice choice = choose_clips(model, feet);
  const Soles soles = choice.gaits.empty() ? Soles() : choice.gaits[0].soles;
  const Study figure = choice.idle ? *choice.idle : choice.gaits.empty() ? rest_study(model) : choice.gaits[0];
  if (height && !(figure.height > 1e-6))
    throw Failure(ErrorCode::bad_data, model.source + ": the model has no height to scale");
  if (!facing) facing = choice.gaits.empty() ? 0 : facing_of(choice.gaits[0], model);

  const double scale = height ? *height / figure.height : 1;
  const Point shift = shift_of(figure);
  if (length(shift) > 10 * slight_gap * figure.height) {
    model.notes.push_back(
        fmt::format("the model stands at ({:.3g}, {:.3g}, {:.3g}) in its file; it is moved to the origin", 0 - shift.x,
                    0 - shift.y, 0 - shift.z));
  }
  model.placement = {.turn = -*facing, .scale = scale, .shift = turned_about_y(shift, -*facing) * scale};
  // Clips from different sources are often made in different places.
  for (const Study& gait : choice.gaits)
    model.clips[gait.clip].shift = turned_about_y(shift_of(gait) - shift, -*facing) * scale;
  return {figure.height * scale, soles};
}

}  // namespace crowdblend::io
