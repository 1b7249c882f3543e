// Every size of a block, a run or a scratch area, and the stack that they add up to.
//
// A batch of characters is divided at three levels, with one word for each:
//
//   range   What one thread takes. The least range that repays a task is the grain, as TBB calls it.
//   run     What goes through all the stages or passes of some work together, while it is in cache.
//   block   What a kernel takes in one step: a few SIMD vectors.
//
// Runs nest: a kernel cuts a longer run of its caller's into its own. Sizes are in characters unless they say
// otherwise.
#pragma once

#include <cstddef>

#include "crowdblend/description.hpp"
#include "crowdblend/views.hpp"

namespace crowdblend::detail {

/// Every kernel's block divides this, and so does every run below.
inline constexpr std::size_t max_block = 64;
/// The block of the kernels in stages.hpp.
inline constexpr std::size_t stage_block = 16;

/// Through the passes of one kernel, which keeps this many values of each column on its stack. A longer run bunches
/// the stores to the output, which is slower once that no longer fits in cache.
inline constexpr std::size_t kernel_run = 128;
/// The most that are copied from or to the caller's layout, or mapped by axes, at once. Each run costs about 150
/// cycles.
inline constexpr std::size_t copied_run = 512;
/// Through a tree. A branch that gives none of them any weight is skipped.
inline constexpr std::size_t tree_run = 128;
/// Weighed by evaluate() on a tree, and then searched for invalid inputs while those are still in cache.
inline constexpr std::size_t validated_run = 2 * copied_run;
/// Through a crowd's frame. It is halved until its scratch is at most this many floats, to stay in the first-level
/// cache.
inline constexpr std::size_t crowd_run = 256;
inline constexpr std::size_t crowd_run_floats = 4608;
/// With CrowdDesc::playing the tree is weighed ahead of that, over a run that is long enough to give each nested space
/// some whole blocks. It is halved until its scratch is at most this many floats for each character of its full length.
inline constexpr std::size_t playing_run = 512;
inline constexpr std::size_t playing_run_planes = 48;
/// A space that nests many is weighed over longer runs, so that each of those still gets this many characters.
inline constexpr std::size_t characters_per_route = 32;
inline constexpr std::size_t longest_weighed_run = 8192;
/// Up to this many nested spaces, scanning a space's characters once for each is faster than sorting them.
inline constexpr std::size_t most_scanned_routes = 8;
/// Sorted by the layers that they show, before they are posed.
inline constexpr std::size_t layered_run = 256;
/// A crowd keeps scratch for at most one thread for each so many runs.
inline constexpr std::size_t runs_per_worker = 8;

/// Values written by the least work that is handed to another thread: about 5 microseconds, several times a task's
/// cost.
inline constexpr std::size_t values_per_grain = 32768;

/// Spaces of up to this many clips take the smaller bound on the stack.
inline constexpr std::size_t few_clips = 64;

/// Floats for copies of a call's views: a block of the inputs, of every clip and of the active clips.
constexpr std::size_t copy_floats(std::size_t clips) { return (2 + clips + 2 * max_active_clips) * max_block; }

/// Bytes of stack. A call nests at most one of each part. A Crowd owns its scratch and copies nothing, so it needs only
/// the first three. The stack tests measure the real figures.
namespace stack_budget {

/// A kernel's columns and spilled registers. The most is xsimd's `idw`, with 16 values for each clip.
inline constexpr std::size_t kernel = 18 * 1024;
/// Inputs mapped by a space's axes.
inline constexpr std::size_t axes = 2 * copied_run * sizeof(float);
/// A tree's four columns, and the frames of the calls between.
inline constexpr std::size_t calls = 4 * tree_run * sizeof(float) + 3 * 1024;
constexpr std::size_t copies(std::size_t clips) { return copy_floats(clips) * sizeof(float); }

static_assert(kernel + axes + calls + copies(few_clips) < std::size_t{48} * 1024);
static_assert(kernel + axes + calls + copies(max_clips) < std::size_t{96} * 1024);

}  // namespace stack_budget
}  // namespace crowdblend::detail
