// A crowd's skinning palettes, beside plain scalar code on the same frames and the floor that only stores them. A
// case's "clips" are those that each character plays.
#include <algorithm>
#include <limits>
#include <map>
#include <memory>

#include "bench/floor.hpp"
#include "bench/rigs.hpp"
#include "bench/slots.hpp"
#include "bench/workload.hpp"

namespace crowdblend::bench {
namespace {

constexpr std::size_t small_crowd = 2000;
constexpr std::size_t large_crowd = 20'000;
/// The characters whose slots the passes take in turn.
constexpr std::size_t slotted_characters = 2 * large_crowd;
constexpr std::size_t checked_palettes = 1000;
/// A pass of the plain code covers so many characters of the crowd. It is then about as short as the others' passes,
/// and as likely to find the machine quiet.
constexpr std::size_t plain_pass = 200;
constexpr std::size_t most_matrices = 53;
constexpr std::size_t matrix_floats = std::tuple_size_v<Affine>;

/// A rig's clips in each form that a case reads.
struct BakedRig {
  PlainModel plain;
  ClipBank exact;
  ClipBank compact;
};

BakedRig bake_rig(const RigDesc& desc) {
  PlainModel rig = generate_rig(desc);
  const std::size_t joints = rig.parents.size();
  const std::size_t clip_joints = rig.frames_in_clip * joints;
  std::vector<BakedClip> clips;
  clips.reserve(desc.clips);
  for (std::size_t clip = 0; clip < desc.clips; ++clip) {
    clips.push_back({std::to_string(clip), {rig.poses[clip * clip_joints].translation, clip_joints * pose_components}});
  }
  const BlendTree tree = numbered_tree(desc.clips, static_cast<float>(desc.seconds));
  const ClipBank exact = must(ClipBank::build(tree, joints, clips));
  const ClipBank compact = must(ClipBank::build(tree, joints, clips, {.format = BankFormat::compact}));
  return {std::move(rig), exact, compact};
}

const BakedRig& baked_rig(const RigDesc& desc) {
  static std::map<RigDesc, BakedRig> rigs;
  if (!rigs.contains(desc)) rigs.emplace(desc, bake_rig(desc));
  return rigs.at(desc);
}

/// One row of the table.
struct PaletteRow {
  std::string group;
  RigDesc rig;
  /// The palette has so many of the innermost joints.
  std::size_t matrices;
  std::size_t playing;
  std::size_t characters;

  CaseName name(const std::string& implementation) const { return {group, implementation, playing, characters}; }
  /// Each repetition takes some milliseconds.
  std::size_t passes() const { return characters == small_crowd ? 6 : 2; }

  /// The matrices of the characters [first, first + count). All cases write to the same memory.
  std::span<float> palettes(std::size_t first, std::size_t count) const {
    static WeightBuffer memory(1, large_crowd * most_matrices * matrix_floats);
    return {memory.view().data() + first * matrices * matrix_floats, count * matrices * matrix_floats};
  }
};

Skeleton skinning_skeleton(const PlainModel& rig, const std::vector<std::uint32_t>& joints) {
  std::vector<JointOutput> outputs;
  outputs.reserve(joints.size());
  for (const std::uint32_t joint : joints) outputs.push_back({joint, rig.inverse_binds[joint]});
  return must(Skeleton::build(rig.parents, outputs));
}

/// What the cases of a row read.
struct SkinnedCrowd {
  explicit SkinnedCrowd(const PaletteRow& row)
      : rig(baked_rig(row.rig)),
        joints(innermost_joints(rig.plain, row.matrices)),
        skeleton(skinning_skeleton(rig.plain, joints)),
        slots(row.playing, row.rig.clips, static_cast<float>(row.rig.seconds), slotted_characters) {}

  const BakedRig& rig;
  std::vector<std::uint32_t> joints;
  Skeleton skeleton;
  RandomSlots slots;
};

using Skinner = std::function<void(const CrowdFrame&, std::span<float>)>;

/// The largest difference of any element from the reference kernel's, with the exact bank.
double palette_error(const PaletteRow& row, SkinnedCrowd& crowd, const Skinner& skinner) {
  const PoseLayer layer{&crowd.rig.exact, crowd.slots.frame(0, checked_palettes)};
  const std::span<float> found = row.palettes(0, checked_palettes);
  std::vector<float> expected(found.size());
  must(sample_matrices({&layer, 1}, crowd.skeleton, {expected}, reference_options()));
  std::ranges::fill(found, std::numeric_limits<float>::quiet_NaN());
  skinner(layer.frame, found);
  return largest_difference(found, expected);
}

/// Each pass skins the next `count` characters of the crowd.
Job palette_job(const PaletteRow& row, const std::shared_ptr<SkinnedCrowd>& crowd, std::size_t count,
                const Skinner& skinner) {
  const auto run = [=, first = std::size_t{0}]() mutable {
    skinner(crowd->slots.next_frame(count), row.palettes(first, count));
    first = (first + count) % row.characters;
  };
  return {.run = run, .error = [=] { return palette_error(row, *crowd, skinner); }, .pass_size = count};
}

void add_plain_palettes(const PaletteRow& row) {
  add_best_case(row.name("plain"), 6, [=] {
    const auto crowd = std::make_shared<SkinnedCrowd>(row);
    return palette_job(row, crowd, plain_pass, [=](const CrowdFrame& frame, std::span<float> out) {
      plain_palettes(crowd->rig.plain, crowd->joints, frame, out.data());
    });
  });
}

void add_sampled_palettes(const PaletteRow& row, const Kernel& kernel, BankFormat format, int threads = 1) {
  const std::string name = std::string(kernel.name()) + (format == BankFormat::exact ? "-exact" : "-compact") +
                           (threads > 1 ? "-threads" + std::to_string(threads) : "");
  add_best_case(row.name(name), row.passes(), [=] {
    const auto crowd = std::make_shared<SkinnedCrowd>(row);
    const ClipBank* bank = format == BankFormat::exact ? &crowd->rig.exact : &crowd->rig.compact;
    Job job = palette_job(row, crowd, row.characters, [=](const CrowdFrame& frame, std::span<float> out) {
      const PoseLayer layer{bank, frame};
      must(threads > 1 ? sample_matrices_parallel({&layer, 1}, crowd->skeleton, {out}, {kernel})
                       : sample_matrices({&layer, 1}, crowd->skeleton, {out}, {kernel}));
    });
    job.threads = threads;
    job.bytes = bank->memory_use();
    return job;
  });
}

[[maybe_unused]] void add_palette_floors(const PaletteRow& row, const std::string& kernel, const FloorLoops& floors) {
  if (!find_kernel(kernel)) return;
  for (const FloorFill& fill : floors.fills) {
    add_best_case(row.name(kernel + "-floor-" + fill.name), row.passes(), [=] {
      const std::span<float> out = row.palettes(0, row.characters);
      return Job{[=] { fill.run(out.data(), out.size()); }};
    });
  }
}

void add_palette_row(const PaletteRow& row, [[maybe_unused]] bool with_threads = false) {
  add_plain_palettes(row);
#ifdef CROWDBLEND_BENCH_FLOOR
  add_palette_floors(row, "avx512", floor_avx512);
  add_palette_floors(row, "avx2", floor_avx2);
#endif
  for (const Kernel& kernel : timed_kernels()) {
    if (!is_main_kernel(kernel)) continue;
    add_sampled_palettes(row, kernel, BankFormat::compact);
    add_sampled_palettes(row, kernel, BankFormat::exact);
#ifdef CROWDBLEND_BENCH_TBB
    if (with_threads) add_sampled_palettes(row, kernel, BankFormat::compact, 2);
#endif
  }
}

}  // namespace

void add_matrix_cases() {
  for (const std::size_t characters : {small_crowd, large_crowd}) {
    for (const std::size_t playing : {1, 2, 4}) {
      add_palette_row({"matrices-41", {.fingers = 3, .moving_translations = 16}, 41, playing, characters},
                      playing == 4);
      add_palette_row({"matrices-53", {}, 53, playing, characters}, playing == 4);
    }
  }
  add_palette_row({"matrices-half", {}, 27, 4, small_crowd});
  add_palette_row({"matrices-scaled", {.scaled = true}, 53, 4, small_crowd});
  add_palette_row({"matrices-large", {.clips = 256, .seconds = 12}, 53, 4, small_crowd});
}

}  // namespace crowdblend::bench
