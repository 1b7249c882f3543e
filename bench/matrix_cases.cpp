// A crowd's skinning palettes, beside plain scalar code on the same frames and the floor that only stores them. A
// case's "clips" are those that each character plays in the base layer.
#include <map>
#include <memory>

#include "bench/floor.hpp"
#include "bench/rigs.hpp"
#include "bench/slots.hpp"
#include "bench/workload.hpp"

namespace crowdblend::bench {
namespace {

constexpr std::size_t small_crowd = 2000;
/// The characters whose slots the passes take in turn.
constexpr std::size_t slotted_characters = 2 * most_skinned;
constexpr std::size_t checked_palettes = 1000;

const BakedRig& baked_rig(const RigDesc& desc) {
  static std::map<RigDesc, BakedRig> rigs;
  if (!rigs.contains(desc)) {
    const std::size_t empty_clips = desc.layering == Layering::none ? 0 : 1;
    rigs.emplace(desc, bake_rig(desc, numbered_tree(desc.clips + empty_clips, static_cast<float>(desc.seconds))));
  }
  return rigs.at(desc);
}

struct LayerDesc {
  RigDesc rig;
  /// The clips that each character plays.
  std::size_t playing;
  /// The share of the characters that show it. The others rest in its empty clip.
  float shown_by = 1;
  bool is_upper_body = false;
};

/// One row of the table.
struct PaletteRow {
  std::string group;
  /// The base first. The plain code has no others.
  std::vector<LayerDesc> layers;
  /// The palette has so many of the innermost joints.
  std::size_t matrices = 53;
  std::size_t characters = small_crowd;

  CaseName name(const std::string& implementation) const {
    return {group, implementation, layers[0].playing, characters};
  }
};

/// What the cases of a row read.
struct SkinnedCrowd {
  explicit SkinnedCrowd(const PaletteRow& row)
      : base(baked_rig(row.layers[0].rig)),
        joints(innermost_joints(base.plain, row.matrices)),
        skeleton(skinning_skeleton(base.plain, joints)) {
    for (const LayerDesc& layer : row.layers) {
      rigs.push_back(&baked_rig(layer.rig));
      slots.emplace_back(layer.playing, layer.rig.clips, static_cast<float>(layer.rig.seconds), slotted_characters);
      if (layer.shown_by < 1) slots.back().rest_in(layer.rig.clips, layer.shown_by);
      masks.push_back(layer.is_upper_body ? upper_body(skeleton) : std::vector<float>());
    }
  }

  /// The layers of the characters [first, first + count).
  std::vector<PoseLayer> layers(BankFormat format, std::size_t first, std::size_t count) {
    std::vector<PoseLayer> all(rigs.size());
    for (std::size_t layer = 0; layer < all.size(); ++layer) {
      all[layer].bank = format == BankFormat::exact ? &rigs[layer]->exact : &rigs[layer]->compact;
      all[layer].frame = slots[layer].frame(first, count);
      all[layer].mask = masks[layer];
    }
    return all;
  }

  const BakedRig& base;
  std::vector<std::uint32_t> joints;
  Skeleton skeleton;
  // For each layer.
  std::vector<const BakedRig*> rigs;
  std::vector<RandomSlots> slots;
  std::vector<std::vector<float>> masks;
};

using Skinner = std::function<void(const SkinnedCrowd&, std::span<const PoseLayer>, std::span<float>)>;

/// Each pass skins the next `count` characters. The error is from the exact banks, whatever the `format`.
Job palette_job(const PaletteRow& row, BankFormat format, std::size_t count, const Skinner& skinner) {
  const auto crowd = std::make_shared<SkinnedCrowd>(row);
  const auto skin = [=](std::size_t first, std::size_t characters) {
    skinner(*crowd, crowd->layers(format, first, characters),
            shared_palettes(row.matrices, first % row.characters, characters));
  };
  const auto run = [=, first = std::size_t{0}]() mutable {
    skin(first, count);
    first = (first + count) % slotted_characters;
  };
  const double error =
      palette_error(crowd->layers(BankFormat::exact, 0, checked_palettes), crowd->skeleton,
                    shared_palettes(row.matrices, 0, checked_palettes), [&] { skin(0, checked_palettes); });
  const std::size_t bytes = crowd->layers(format, 0, 0)[0].bank->memory_use();
  return {.run = run, .pass_size = count, .facts = {{"error", error}, {"bytes", static_cast<double>(bytes)}}};
}

void add_plain_palettes(const PaletteRow& row) {
  const auto skinner = [](const SkinnedCrowd& crowd, std::span<const PoseLayer> layers, std::span<float> out) {
    plain_palettes(crowd.base.plain, crowd.joints, layers[0].frame, out.data());
  };
  add_case(row.name("plain"), [=] { return palette_job(row, BankFormat::exact, plain_pass, skinner); });
}

void add_sampled_palettes(const PaletteRow& row, const Kernel& kernel, BankFormat format, int threads = 1) {
  const auto skinner = [=](const SkinnedCrowd& crowd, std::span<const PoseLayer> layers, std::span<float> out) {
    must(threads > 1 ? sample_matrices_parallel(layers, crowd.skeleton, {out}, {kernel})
                     : sample_matrices(layers, crowd.skeleton, {out}, {kernel}));
  };
  const std::string name = std::string(kernel.name()) + (format == BankFormat::exact ? "-exact" : "-compact");
  add_case(row.name(name + threads_suffix(threads)), [=] {
    Job job = palette_job(row, format, row.characters, skinner);
    job.threads = threads;
    return job;
  });
}

[[maybe_unused]] void add_palette_floors(const PaletteRow& row, const std::string& kernel, const FloorLoops& floors) {
  if (!find_kernel(kernel)) return;
  for (const FloorFill& fill : floors.fills) {
    add_case(row.name(kernel + "-floor-" + fill.name), [=] {
      const std::span<float> out = shared_palettes(row.matrices, 0, row.characters);
      return Job{[=] { fill.run(out.data(), out.size()); }};
    });
  }
}

void add_palette_row(const PaletteRow& row, bool with_threads = false) {
  add_plain_palettes(row);
#ifdef CROWDBLEND_BENCH_FLOOR
  add_palette_floors(row, "avx512", floor_avx512);
  add_palette_floors(row, "avx2", floor_avx2);
#endif
  for (const Kernel& kernel : main_kernels()) {
    add_sampled_palettes(row, kernel, BankFormat::exact);
    for (const int threads : thread_counts) {
      if (threads == 1 || with_threads) add_sampled_palettes(row, kernel, BankFormat::compact, threads);
    }
  }
}

/// Compact banks only. The base alone is a row of its own.
void add_layer_row(const std::string& group, const LayerDesc& layer) {
  const PaletteRow row{group, {{RigDesc{}, 4}, layer}};
  for (const Kernel& kernel : main_kernels()) add_sampled_palettes(row, kernel, BankFormat::compact);
}

}  // namespace

void add_matrix_cases() {
  const RigDesc usual;
  const RigDesc three_fingered{.fingers = 3, .moving_translations = 16};
  for (const std::size_t characters : {small_crowd, most_skinned}) {
    for (const std::size_t playing : {1, 2, 4}) {
      add_palette_row({"matrices-53", {{usual, playing}}, 53, characters}, playing == 4);
      add_palette_row({"matrices-41", {{three_fingered, playing}}, 41, characters});
    }
  }
  add_palette_row({"matrices-half", {{usual, 4}}, 27});
  add_palette_row({"matrices-scaled", {{{.scaled = true}, 4}}});
  add_palette_row({"matrices-large", {{{.clips = 256, .seconds = 12}, 4}}});

  const RigDesc gestures{.layering = Layering::replace};
  add_layer_row("matrices-layer-full", {gestures, 2, 1.0f / 3});
  add_layer_row("matrices-layer-upper", {gestures, 2, 1.0f / 3, true});
  add_layer_row("matrices-layer-unused", {gestures, 2, 0});
}

}  // namespace crowdblend::bench
