// Building a Skeleton: its checks, and the walk that kernels/tables/hierarchy.hpp describes.
#include "crowdblend/skeleton.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "kernels/float_mode.hpp"
#include "kernels/tables/hierarchy.hpp"
#include "src/batch/checks.hpp"
#include "src/pose/checked.hpp"

namespace crowdblend {
namespace detail {
namespace {

using Parents = std::span<const std::int32_t>;

Result<Done> check_parents(Parents parents) {
  for (std::size_t joint = 0; joint < parents.size(); ++joint) {
    if (parents[joint] >= -1 && parents[joint] < std::ssize(parents)) continue;
    return call_error(ErrorCode::invalid_argument, "joint %zu has parent %d; it must be -1 or one of the %zu joints",
                      joint, parents[joint], parents.size());
  }
  // Each joint is marked by the first walk toward a root that passes it. A walk that meets its own mark has gone round.
  std::vector<std::int32_t> marks(parents.size(), -1);
  for (std::int32_t start = 0; start < std::ssize(parents); ++start) {
    std::int32_t joint = start;
    for (; joint >= 0 && marks[joint] < 0; joint = parents[joint]) marks[joint] = start;
    if (joint < 0 || marks[joint] != start) continue;
    return call_error(ErrorCode::invalid_argument, "joint %d is its own ancestor: the parents form a cycle", joint);
  }
  return Done{};
}

Result<Done> check_outputs(std::span<const JointOutput> outputs, std::size_t joints) {
  if (outputs.empty() || outputs.size() > max_outputs) {
    return call_error(outputs.empty() ? ErrorCode::invalid_argument : ErrorCode::limit_exceeded,
                      "there are %zu outputs; there must be 1 to %zu", outputs.size(), max_outputs);
  }
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    const std::size_t joint = outputs[i].joint;
    if (joint >= joints) {
      return call_error(ErrorCode::invalid_argument, "output %zu is of joint %zu but there are %zu joints", i, joint,
                        joints);
    }
    for (const float value : outputs[i].offset) {
      if (std::isfinite(value)) continue;
      return call_error(ErrorCode::invalid_argument,
                        "output %zu, of joint %zu, has %g in its offset; it must be finite", i, joint, value);
    }
  }
  return Done{};
}

/// The number of needed joints in each joint's subtree: those with an output, and their ancestors.
std::vector<std::size_t> subtree_sizes(const Hierarchy& hierarchy) {
  std::vector<bool> needed(hierarchy.parents.size());
  std::vector<std::size_t> sizes(hierarchy.parents.size());
  for (const JointOutput& output : hierarchy.outputs) {
    auto joint = static_cast<std::int32_t>(output.joint);
    for (; joint >= 0 && !needed[joint]; joint = hierarchy.parents[joint]) {
      needed[joint] = true;
      for (std::int32_t above = joint; above >= 0; above = hierarchy.parents[above]) ++sizes[above];
    }
  }
  return sizes;
}

struct Visit {
  std::size_t joint;
  std::uint8_t parent_level;
  std::uint8_t level;
};

/// The needed joints, depth first, with each joint's largest subtree last.
std::vector<Visit> plan_visits(const Hierarchy& hierarchy) {
  const std::vector<std::size_t> sizes = subtree_sizes(hierarchy);
  // Both are taken from the back, so joints go in from the last to the first.
  std::vector<std::vector<std::size_t>> children(sizes.size());
  std::vector<Visit> waiting;
  for (std::size_t joint = sizes.size(); joint-- > 0;) {
    if (sizes[joint] == 0) continue;
    if (hierarchy.parents[joint] < 0) {
      waiting.push_back({joint, 0, 1});
    } else {
      children[hierarchy.parents[joint]].push_back(joint);
    }
  }
  std::vector<Visit> visits;
  while (!waiting.empty()) {
    const Visit visit = visits.emplace_back(waiting.back());
    waiting.pop_back();
    assert(visit.level < matrix_levels);
    const std::vector<std::size_t>& below = children[visit.joint];
    if (below.empty()) continue;
    const std::size_t largest = std::ranges::max(below, {}, [&](std::size_t child) { return sizes[child]; });
    waiting.push_back({largest, visit.level, visit.level});
    for (const std::size_t child : below) {
      if (child != largest) waiting.push_back({child, visit.level, static_cast<std::uint8_t>(visit.level + 1)});
    }
  }
  return visits;
}

/// The place of the joint's group in `groups`, or their count if it is not there.
std::size_t place_of_group(const PassGroups& groups, std::size_t joint) {
  const auto taken = std::span(groups.list).first(groups.count);
  return static_cast<std::size_t>(std::ranges::find(taken, joint / group_joints, &PassGroup::index) - taken.begin());
}

/// Fills `groups` for as many of the first visits as fit in one pass, and returns their number.
std::size_t gather_groups(std::span<const Visit> visits, PassGroups& groups) {
  std::size_t taken = 0;
  for (; taken < visits.size(); ++taken) {
    const std::size_t joint = visits[taken].joint;
    const std::size_t place = place_of_group(groups, joint);
    if (place == max_pass_groups) break;
    if (place == groups.count) groups.list[groups.count++] = {static_cast<std::uint16_t>(joint / group_joints), 0};
    groups.list[place].needed |= joint_bit(joint);
  }
  std::ranges::stable_sort(std::span(groups.list).first(groups.count), {}, &PassGroup::index);
  return taken;
}

std::vector<Pass> plan_passes(const Hierarchy& hierarchy) {
  std::vector<std::vector<Pass::Output>> outputs_of(hierarchy.parents.size());
  for (std::uint32_t i = 0; i < hierarchy.outputs.size(); ++i) {
    outputs_of[hierarchy.outputs[i].joint].push_back({hierarchy.outputs[i].offset, i});
  }
  const std::vector<Visit> visits = plan_visits(hierarchy);
  std::vector<Pass> passes;
  for (std::span<const Visit> rest = visits; !rest.empty(); rest = rest.subspan(passes.back().steps.size())) {
    Pass& pass = passes.emplace_back();
    for (const Visit& visit : rest.first(gather_groups(rest, pass.groups))) {
      const std::vector<Pass::Output>& outputs = outputs_of[visit.joint];
      const std::size_t local = place_of_group(pass.groups, visit.joint) * group_joints + visit.joint % group_joints;
      pass.steps.push_back({static_cast<std::uint16_t>(local), visit.parent_level, visit.level,
                            static_cast<std::uint32_t>(outputs.size())});
      pass.outputs.insert(pass.outputs.end(), outputs.begin(), outputs.end());
    }
  }
  return passes;
}

}  // namespace
}  // namespace detail

Result<Skeleton> Skeleton::build(std::span<const std::int32_t> parents, std::span<const JointOutput> outputs) {
  if (const auto checked = detail::check_joint_count(parents.size()); !checked) return checked.error();
  if (const auto checked = detail::check_parents(parents); !checked) return checked.error();
  if (const auto checked = detail::check_outputs(outputs, parents.size()); !checked) return checked.error();
  auto hierarchy = std::make_shared<detail::Hierarchy>();
  hierarchy->parents.assign(parents.begin(), parents.end());
  hierarchy->outputs.assign(outputs.begin(), outputs.end());
  hierarchy->passes = detail::plan_passes(*hierarchy);
  return Skeleton(std::move(hierarchy));
}

std::size_t Skeleton::joint_count() const noexcept { return inside_->parents.size(); }
std::size_t Skeleton::output_count() const noexcept { return inside_->outputs.size(); }

Result<std::vector<float>> Skeleton::mask_from(std::size_t joint, std::size_t feather) const {
  const std::vector<std::int32_t>& parents = inside_->parents;
  if (joint >= parents.size()) {
    return detail::call_error(ErrorCode::invalid_argument, "there is no joint %zu in a skeleton of %zu", joint,
                              parents.size());
  }
  const detail::FloatMode mode;
  std::vector<float> mask(parents.size());
  for (std::size_t below = 0; below < parents.size(); ++below) {
    auto ancestor = static_cast<std::int32_t>(below);
    double levels = 1;
    for (; ancestor >= 0 && ancestor != static_cast<std::int32_t>(joint); ancestor = parents[ancestor]) ++levels;
    if (ancestor >= 0) mask[below] = static_cast<float>(std::min(levels / (static_cast<double>(feather) + 1), 1.0));
  }
  return mask;
}

}  // namespace crowdblend
