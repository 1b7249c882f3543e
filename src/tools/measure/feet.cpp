// Finds the feet: the two limbs whose ends keep lowest through the model's clips.
#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "src/io/text/failure.hpp"
#include "src/tools/measure/body.hpp"
#include "src/tools/measure/measure.hpp"

#include "src/tools/quantile.hpp"

namespace crowdblend::io {
namespace measuring {
namespace {

constexpr int poses_per_clip = 12;
/// In statures: an ankle is under this height and a knee over it.
constexpr double ankle_height = 0.14;
/// In statures: joints this near in height are both on the sole, and a name is worth this much.
constexpr double sole_thickness = 0.02;

class FootFinder {
 public:
  explicit FootFinder(const Model& model) : model_(model), body_(model), moves_(model.joints.size()) {
    find_heights();
    for (const ModelClip& clip : model.clips) {
      for (const Track& track : clip.tracks) moves_[track.joint] = moves_[track.joint] || changes(track);
    }
    for (std::size_t joint = 0; joint < moves_.size(); ++joint) {
      if (const auto above = limb_parent(joint); above && moves_[*above]) moves_[joint] = true;
    }
  }

  Feet by_behaviour() const {
    std::vector<std::size_t> ends = body_.fleshed;
    std::erase_if(ends, [&](std::size_t joint) { return body_.is_trunk(joint); });
    std::ranges::stable_sort(ends, {}, [&](std::size_t joint) { return std::pair(!moves_[joint], rank(joint)); });
    const auto other = std::ranges::find_if(
        ends, [&](std::size_t joint) { return !is_within(joint, ankle_of(ends[0])) && !is_within(ends[0], joint); });
    if (other == ends.end()) {
      throw Failure(ErrorCode::not_found,
                    model_.source + ": found no two limbs that could be legs; name the feet with --feet LEFT,RIGHT");
    }
    Feet feet{foot_at(ankle_of(ends[0])), foot_at(ankle_of(*other))};
    if (body_.rest[feet[0].toe].x < body_.rest[feet[1].toe].x) std::swap(feet[0], feet[1]);
    return feet;
  }

  Feet by_name(const std::string& left, const std::string& right) const {
    Feet feet{foot_at(joint_named(left)), foot_at(joint_named(right))};
    if (feet[0].toe == feet[1].toe) {
      throw Failure(ErrorCode::bad_data, fmt::format("{}: the joints {} and {} lead to the same foot", model_.source,
                                                     excerpt(left), excerpt(right)));
    }
    return feet;
  }

 private:
  static bool changes(const Track& track) {
    const auto key = static_cast<std::ptrdiff_t>(track.values.size() / track.times.size());
    return !std::equal(track.values.begin() + key, track.values.end(), track.values.begin());
  }

  /// The lower quartile over all clips, which leaves out swings, jumps and falls.
  void find_heights() {
    std::vector<std::vector<double>> seen(model_.joints.size());
    const auto add = [&](const std::vector<Point>& places) {
      for (std::size_t joint = 0; joint < seen.size(); ++joint) seen[joint].push_back(places[joint].y);
    };
    add(body_.rest);
    for (const ModelClip& clip : model_.clips) {
      for (int i = 0; i < poses_per_clip; ++i)
        add(places_in(model_, sample_clip(model_, clip, double{clip.duration} * i / poses_per_clip)));
    }
    for (const std::vector<double>& heights : seen) heights_.push_back(quantile(heights, 0.25));
  }

  double rank(std::size_t joint) const {
    const std::string name = fold_name(model_.joints[joint].name);
    const bool is_named = name.find("foot") != std::string::npos || name.find("toe") != std::string::npos;
    return heights_[joint] - (is_named ? sole_thickness * body_.stature : 0);
  }

  /// The parent, unless the limb starts here.
  std::optional<std::size_t> limb_parent(std::size_t joint) const {
    const int parent = model_.joints[joint].parent;
    if (parent < 0 || body_.is_trunk(static_cast<std::size_t>(parent))) return std::nullopt;
    return static_cast<std::size_t>(parent);
  }

  bool is_within(std::size_t joint, std::size_t top) const {
    int at = static_cast<int>(joint);
    while (at > static_cast<int>(top)) at = model_.joints[static_cast<std::size_t>(at)].parent;
    return at == static_cast<int>(top);
  }

  std::size_t ankle_of(std::size_t joint) const {
    const double highest = heights_[joint] + ankle_height * body_.stature;
    for (auto above = limb_parent(joint); above && moves_[*above] && heights_[*above] < highest;
         above = limb_parent(joint)) {
      joint = *above;
    }
    return joint;
  }

  /// From the ankle to the first joint on the sole at or below `start`.
  Foot foot_at(std::size_t start) const {
    Foot foot{.joints = {}, .toe = start};
    for (const std::size_t joint : body_.fleshed) {
      if (is_within(joint, start) && heights_[joint] < heights_[foot.toe] - sole_thickness * body_.stature)
        foot.toe = joint;
    }
    const std::size_t ankle = ankle_of(foot.toe);
    for (std::size_t joint = ankle; joint <= foot.toe; ++joint) {
      if (is_within(foot.toe, joint)) foot.joints.push_back(joint);
    }
    return foot;
  }

  std::size_t joint_named(const std::string& name) const {
    std::vector<std::string_view> names;
    names.reserve(model_.joints.size());
    for (const Joint& joint : model_.joints) names.emplace_back(joint.name);
    const auto count = std::ranges::count(names, name);
    if (count == 1) return static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
    for (std::size_t joint = 0; joint < names.size(); ++joint) {
      if (name == fmt::format("#{}", model_.joints[joint].node)) return joint;
    }
    std::erase(names, "");
    const std::string help = count > 1 || names.empty()
                                 ? "give a node's index, as in #12"
                                 : fmt::format("did you mean {}?", excerpt(nearest_name(name, names)));
    throw Failure(ErrorCode::not_found,
                  fmt::format("{}: {} named {}; {}", model_.source, count > 1 ? "several joints are" : "no joint is",
                              excerpt(name), help));
  }

  const Model& model_;
  Body body_;
  /// For each joint: how high it usually is, and whether any clip moves it against the trunk.
  std::vector<double> heights_;
  std::vector<bool> moves_;
};

}  // namespace
}  // namespace measuring

Feet find_feet(const Model& model, const std::vector<std::string>& names) {
  if (!names.empty() && names.size() != 2)
    throw Failure(ErrorCode::bad_data, "--feet: give two joints, as in LEFT,RIGHT");
  const measuring::FootFinder finder(model);
  return names.empty() ? finder.by_behaviour() : finder.by_name(names[0], names[1]);
}

}  // namespace crowdblend::io
