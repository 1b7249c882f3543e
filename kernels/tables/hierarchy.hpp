// What a Skeleton holds: a walk of its joints that needs bounded scratch, however many there are.
//
// The walk is depth first, and visits a joint's largest subtree last. That child overwrites its parent's matrix, which
// no one needs any more, and each other child takes the next level of a stack. A level holds at most half the joints of
// the one before, so the stack is shallow.
//
// The walk is cut into passes. A pass reads the local transforms of only a few groups of joints, which are sampled just
// before it. A person takes one pass.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "crowdblend/skeleton.hpp"
#include "kernels/tables/bank.hpp"

namespace crowdblend::detail {

inline constexpr std::size_t max_pass_groups = 5;
inline constexpr std::size_t max_pass_joints = max_pass_groups * group_joints;
/// Level 0 is the placement, and the roots are at level 1.
inline constexpr std::size_t matrix_levels = 1 + std::bit_width(max_joints);

struct PassGroup {
  /// Its place among the groups of a pose.
  std::uint16_t index;
  /// The joints of it that the pass reads.
  JointBits needed;
};

/// The groups of a pass, in rising order.
struct PassGroups {
  std::array<PassGroup, max_pass_groups> list{};
  std::size_t count = 0;
};

/// The pass that needs every joint in [first, end). `first` starts a group.
inline PassGroups groups_of_joints(std::size_t first, std::size_t end) {
  assert(first % group_joints == 0 && end - first <= max_pass_joints);
  PassGroups groups;
  for (; first < end; first += group_joints) {
    const auto needed = static_cast<JointBits>((1U << std::min(end - first, group_joints)) - 1);
    groups.list[groups.count++] = {static_cast<std::uint16_t>(first / group_joints), needed};
  }
  return groups;
}

/// One joint of the walk.
struct JointStep {
  /// Its place among the joints of the pass's groups.
  std::uint16_t local;
  std::uint8_t parent_level;
  std::uint8_t level;
  /// How many of the next Pass::outputs are of this joint.
  std::uint32_t outputs;
};

struct Pass {
  PassGroups groups;
  std::vector<JointStep> steps;
  /// Those of one step after another.
  struct Output {
    Affine offset;
    /// Its place among a character's matrices.
    std::uint32_t index;
  };
  std::vector<Output> outputs;
};

struct Hierarchy {
  /// As they were given. The reference kernel reads only these two.
  std::vector<std::int32_t> parents;
  std::vector<JointOutput> outputs;

  std::vector<Pass> passes;
};

}  // namespace crowdblend::detail
