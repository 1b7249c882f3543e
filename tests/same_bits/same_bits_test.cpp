// One hash of every algorithm, crowds, playback and pose blending, and one of matrices and layers, which every
// reproducible kernel must give on every machine. The inputs use no function of libm, whose results differ between
// machines. Threads share each space, so this is also what ThreadSanitizer runs.
#include <bit>
#include <functional>
#include <numeric>
#include <thread>

#include "examples/worker_pool.hpp"
#include "kernels/float_mode.hpp"
#include "tests/playback/fixtures.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/rigs.hpp"

#ifdef CROWDBLEND_WITH_TBB
#include <tbb/global_control.h>
#include <tbb/task_arena.h>
#endif

namespace {

struct PinnedResults {
  std::uint32_t version;
  std::uint64_t hash;
};

/// Peers and replays trust that an equal results_version() means equal bits, so never edit a row that has been
/// released. When the bits change, add a row and raise results_version().
constexpr PinnedResults pinned_results[] = {
    {1, 0x3965C6E489C56C79},  // Release 1.0.0.
    {2, 0x9347B22769F21500},  // Release 1.1.0.
    {3, 0x66BDF504D0C0F33F},
};
constexpr PinnedResults current_results = pinned_results[std::size(pinned_results) - 1];

/// Of matrices, compact banks, layers, faded restarts and a progress that is set. Once it is released, it too may
/// change only with results_version().
constexpr std::uint64_t pinned_matrices_hash = 0xFFFD291F724F89E5;

struct Hashes {
  std::uint64_t results;
  std::uint64_t matrices;
};
constexpr Hashes pinned_hashes{current_results.hash, pinned_matrices_hash};

constexpr std::size_t batch_size = 2'003;
/// Weights in a dense batch: enough for the parallel calls to make several tasks.
constexpr std::size_t dense_values = 110'000;

/// How the work is run. None of it may change the hash.
struct Way {
  cb::Kernel kernel{};
  /// Batches are cut at random, and the pieces dealt to this many threads of our own. 0 is one call for a batch.
  std::size_t splitting_threads = 0;
  bool parallel = false;
  cb::ThreadPool pool{};

  cb::Options options() const { return {kernel, pool}; }
};

void random_joint(cb::Strided<float> joint, test::Random& random) {
  for (std::size_t c = 0; c < cb::pose_components; ++c) joint[c] = random.between(-1, 1);
  float squares = 0;
  for (std::size_t c = 3; c < 7; ++c) squares += joint[c] * joint[c];
  for (std::size_t c = 3; c < 7; ++c) joint[c] /= std::sqrt(squares);  // IEEE 754 fixes this one.
}

test::Points layout(cb::Algorithm algorithm, std::size_t columns, std::size_t rows, test::Random& random) {
  test::Points points;
  const float wobble = algorithm == cb::Algorithm::bilinear ? 0 : 0.3f;
  const auto place = [&](std::size_t index, std::size_t count) {
    return static_cast<float>(static_cast<int>(index) - static_cast<int>(count / 2)) + wobble * random.between(-1, 1);
  };
  for (std::size_t i = 0; i < columns * rows; ++i)
    points.push_back({place(i % columns, columns), place(i / columns, rows)});
  points[rows / 2 * columns + columns / 2] = {0, 0};
  return points;
}

/// Scattered inputs, among others that are on a clip, invalid, tiny, denormal or huge.
test::Crowd inputs(const test::Points& clips, std::size_t count, test::Random& random) {
  test::Crowd crowd;
  while (crowd.size() < count) {
    constexpr float scales[] = {NAN, 0, 1e-40f, 1e-20f, 1e-5f, 1e9f};
    const std::size_t kind = random.below(40);
    const float scale = kind < std::size(scales) ? scales[kind] : 4;
    crowd.add(kind == 39 ? clips[random.below(clips.size())]
                         : cb::Vec2{scale * random.between(-1, 1), scale * random.between(-1, 1)});
  }
  return crowd;
}

/// Characters of one rig, and what they play.
struct Figures {
  Figures(const test::RigDesc& desc, std::size_t size, std::size_t slot_count, test::Random& random)
      : rig(desc),
        columns(slot_count),
        slots(test::random_slots(size, columns, random)),
        placements(test::random_placements(size, 50, random)) {
    rig.clips[2][0][0] = 1e-40f;  // Denormals, which a host may or may not flush.
    rig.outputs[0].offset[1] = 1e-40f;
    placements[0][1] = 1e-40f;
    placements[1][3] = NAN;
    slots[2 * columns].weight = -1;
  }

  test::Rig rig;
  std::size_t columns;
  std::vector<test::Slot> slots;
  std::vector<cb::Affine> placements;
};

/// Makes the inputs once, in the default floating-point mode.
class Workload {
 public:
  Workload() {
    test::Random random(1);
    for (const cb::Algorithm algorithm : test::space_algorithms()) {
      for (const std::size_t side : {3, 4, 6}) {
        const test::Points clips = layout(algorithm, side, side, random);
        batches_.push_back({test::describe(algorithm, clips), inputs(clips, dense_values / clips.size(), random)});
      }
    }
    batches_.push_back(batches_[1]);
    batches_.back().desc.axes = {cb::Axis{-3, 3, true}, cb::Axis{-2, 2}};
    batches_.back().desc.normalize_axes = true;
    noise_ = inputs({{0, 1}}, 9 * batch_size + 1, random);
    figures_ = {
        Figures({}, 301, 4, random),
        Figures({.joints = 17, .shape = test::RigShape::chain, .unit = 100, .moving_translations = 17}, 19, 1, random),
        Figures({.joints = 200, .shape = test::RigShape::forest, .shuffled = true, .moving_scales = 20}, 19, 8,
                random)};
    // A root that travels 1 km.
    test::Pose& travel = figures_[1].rig.clips[1];
    travel[travel.size() - 17][2] = 1e5f;
  }

  Hashes hashes(const Way& way) {
    way_ = way;
    return {results_hash(), matrices_hash()};
  }

 private:
  struct Batch {
    cb::BlendSpaceDesc desc;
    test::Crowd inputs;
  };

  std::uint64_t results_hash() {
    hash_ = {};
    for (const Batch& batch : batches_) add_batch(batch);
    for (const cb::Algorithm algorithm : {cb::Algorithm::angular, cb::Algorithm::idw}) add_own_positions(algorithm);
    add_crowd(cb::SmoothingMode::spring, 67, 1000);
    add_crowd(cb::SmoothingMode::linear, 67, 50);
    add_crowd(cb::SmoothingMode::lerp, 9'001, 3);
    for (const std::size_t playing : {0, 4, 7}) {
      add_playback(test::all_settings(playing, cb::SmoothingMode::spring), 67, 300);
      add_playback(test::all_settings(playing, cb::SmoothingMode::linear), 67, 40);
      add_playback(test::all_settings(playing, cb::SmoothingMode::lerp), 67, 20);
      add_playback(test::all_settings(playing, cb::SmoothingMode::none), playing == 4 ? 9'001 : 67, 4);
    }
    add_poses();
    add_sampled_poses();
    return hash_.value();
  }

  std::uint64_t matrices_hash() {
    hash_ = {};
    for (const Figures& figures : figures_) {
      add_matrices(figures, cb::BankFormat::exact);
      add_matrices(figures, cb::BankFormat::compact);
    }
    add_layers(figures_[0], cb::BankFormat::compact);
    add_layers(figures_[2], cb::BankFormat::exact);
    for (const std::size_t playing : {2, 4}) add_restarts(playing);
    return hash_.value();
  }

  template <class T>
  void add(const cb::Matrix<T>& values) {
    for (std::size_t column = 0; column < values.columns(); ++column) {
      // Folded first, since the tests are built without optimisation and these are millions of values.
      std::uint64_t folded = 0;
      const char* at = reinterpret_cast<const char*>(values.column(column).data());
      for (const char* end = at + values.size() * 4; at != end; at += 4) {
        std::uint32_t bits;
        std::memcpy(&bits, at, 4);
        folded = (folded ^ bits) * 0x9E3779B97F4A7C15 + 1;
      }
      hash_.add(static_cast<std::uint32_t>(folded));
      hash_.add(static_cast<std::uint32_t>(folded >> 32));
    }
  }

  /// Calls `work` with ranges that cover `size` characters.
  void in_pieces(std::size_t size, const std::function<void(std::size_t, std::size_t)>& work) const {
    if (way_.splitting_threads == 0) return work(0, size);
    std::vector<std::thread> threads;
    for (std::size_t thread = 0; thread < way_.splitting_threads; ++thread) {
      threads.emplace_back([&, thread] {
        test::Random cuts(way_.splitting_threads);
        for (std::size_t first = 0, piece = 0; first < size; ++piece) {
          const std::size_t count = 1 + cuts.below(piece % 2 == 0 ? 20 : 700);
          if (piece % way_.splitting_threads == thread) work(first, count);
          first += count;
        }
      });
    }
    for (std::thread& thread : threads) thread.join();
  }

  template <class... Views>
  void weigh(const cb::BlendSpace& space, std::size_t size, const Views&... views) const {
    in_pieces(size, [&](std::size_t first, std::size_t count) {
      test::must(way_.parallel ? cb::evaluate_parallel(space, views.slice(first, count)..., way_.options())
                               : cb::evaluate(space, views.slice(first, count)..., way_.options()));
    });
  }

  void add_batch(const Batch& batch) {
    const cb::BlendSpace space = test::build(batch.desc);
    cb::WeightBuffer weights(space.clip_count(), batch.inputs.size());
    weigh(space, weights.size(), batch.inputs.inputs(), weights.view());
    add(weights.view());

    cb::ActiveBuffer active(3, batch_size);
    const cb::Inputs few = batch.inputs.inputs().slice(0, batch_size);
    const auto evaluate = way_.parallel ? cb::evaluate_active_parallel : cb::evaluate_active;
    in_pieces(batch_size, [&](std::size_t first, std::size_t count) {
      test::must(evaluate(space, few.slice(first, count), active.view().slice(first, count), cb::Truncation::continuous,
                          way_.options()));
    });
    add(active.view().clips);
    add(active.view().weights);
  }

  void add_own_positions(cb::Algorithm algorithm) {
    const cb::ClipPositions positions{cb::Matrix<const float>::planes(noise_.x.data() + 1, 9, batch_size),
                                      cb::Matrix<const float>::planes(noise_.y.data() + 1, 9, batch_size)};
    cb::WeightBuffer weights(9, batch_size);
    weigh(test::build(algorithm, test::square()), batch_size, noise_.inputs().slice(0, batch_size), positions,
          weights.view());
    add(weights.view());
  }

  void add_crowd(cb::SmoothingMode mode, std::size_t size, int frames) {
    cb::CrowdDesc settings = test::full_settings(mode);
    settings.kernel = way_.kernel;
    cb::Crowd crowd = test::make_crowd(test::nested_compass(), settings, size);
    test::Random random(2);
    for (int frame = 0; frame < frames; ++frame) {
      // The long rests let fades run down to where denormals would be.
      if (frame % 500 < 100 && frame % 7 == 0) {
        test::stir(crowd, random);
        test::must(crowd.remove(*crowd.character_at(random.below(size))));
        test::must(crowd.add(random.between(0, 0.9f)));
      }
      const float dt = random.between(0, 0.05f);
      test::must(way_.parallel ? crowd.update_parallel(dt, way_.pool) : crowd.update(dt));
      add(crowd.frame().weights);
      add(crowd.frame().active_clips);
      add(crowd.frame().active_times);
    }
    for (const std::byte byte : crowd.save()) hash_.add(std::to_integer<std::uint32_t>(byte));
  }

  void add_playback(cb::CrowdDesc settings, std::size_t size, int frames) {
    settings.kernel = way_.kernel;
    cb::Crowd crowd = test::make_crowd(test::repertoire(), settings, size);
    test::Random random(4);
    for (int frame = 0; frame < frames; ++frame) {
      if (frame < 100) {
        test::steer(crowd, random, 8);
        test::must(crowd.remove(*crowd.character_at(random.below(size))));
        test::must(crowd.set_rate(test::must(crowd.add(random.between(0, 0.9f))), frame % 9 == 0 ? NAN : 1));
      }
      const float dt = random.between(0, 0.05f);
      test::must(way_.parallel ? crowd.update_parallel(dt, way_.pool) : crowd.update(dt));
      add_frame(crowd.frame());
    }
    const std::vector<std::byte> saved = crowd.save();
    add(cb::Matrix<const std::byte>({saved.data(), saved.size() / 4, 4}, 1, 0));
  }

  void add_frame(const cb::CrowdFrame& frame) {
    for (const auto& view : {frame.weights, frame.active_weights, frame.active_times, frame.times}) add(view);
    for (const cb::Strided<const float> view : {frame.root_motion.x,
                                                frame.root_motion.y,
                                                frame.facing.x,
                                                frame.facing.y,
                                                {frame.phases},
                                                {frame.durations},
                                                {frame.progress}})
      add(cb::Matrix<const float>(view, 1, 0));
    add(frame.active_clips);
    add(cb::Matrix<const std::uint32_t>(frame.events, 1, 0));
  }

  void add_poses() {
    constexpr std::size_t joints = 37;
    test::Random random(3);
    cb::WeightBuffer from(cb::pose_components, joints);
    cb::WeightBuffer to = from;
    cb::WeightBuffer out = from;
    for (const cb::PoseView pose : {from.view(), to.view()}) {
      for (std::size_t joint = 0; joint < joints; ++joint) {
        random_joint({&pose(0, joint), cb::pose_components, pose.column_stride()}, random);
      }
    }
    const cb::ConstPoseView poses[] = {from.view(), to.view()};
    const float weights[] = {0.3f, 0.6f};
    test::must(cb::blend_poses(poses, weights, out.view(), way_.options()));
    add(out.view());
    test::must(cb::interpolate_poses(poses[0], poses[1], 0.3f, out.view(), way_.options()));
    add(out.view());
  }

  void add_sampled_poses() {
    constexpr std::size_t characters = 301;
    const cb::BlendTree tree = test::must(cb::BlendTree::build(
        {.algorithm = cb::Algorithm::idw, .clips = {{"a", {0, 0}}, {"b", {1, 0}}, {"c", {0, 1}}}}));
    cb::Crowd crowd = test::must(cb::Crowd::create(tree, {.kernel = way_.kernel}));
    test::Random random(4);
    for (std::size_t i = 0; i < characters; ++i) {
      // Drawn one at a time, since compilers evaluate a call's arguments in different orders.
      const float x = random.between(-1, 1);
      test::must(crowd.set(test::must(crowd.add(random.between(0, 0.99f))), {0}, x));
    }
    test::must(crowd.update(0));
    for (const std::size_t joints : {3, 37}) {
      std::vector<float> frames(12 * joints * cb::pose_components);
      for (std::size_t i = 0; i < frames.size(); i += cb::pose_components) {
        random_joint({&frames[i], cb::pose_components}, random);
      }
      const auto third = [&](std::size_t i) {
        return std::span(frames).subspan(i * frames.size() / 3, frames.size() / 3);
      };
      const cb::BakedClip clips[] = {{"a", third(0)}, {"b", third(1)}, {"c", third(2)}};
      const cb::ClipBank bank = test::must(cb::ClipBank::build(tree, joints, clips));
      for (const cb::PoseLayout layout : {cb::PoseLayout::planes, cb::PoseLayout::joints, cb::PoseLayout::fours}) {
        std::vector<float> poses(characters * bank.pose_size(layout));
        test::must(way_.parallel ? cb::sample_poses_parallel(bank, crowd.frame(), {poses, layout}, way_.options())
                                 : cb::sample_poses(bank, crowd.frame(), {poses, layout}, way_.options()));
        add(cb::Matrix<float>::planes(poses.data(), 1, poses.size()));
      }
    }
  }

  void add_floats(std::span<const float> values) { add(cb::Matrix<const float>(values, 1, 0)); }

  /// Calls `write` with a list of the characters in each piece.
  void in_lists(std::size_t size, const std::function<void(std::span<const std::uint32_t>)>& write) const {
    std::vector<std::uint32_t> all(size);
    std::iota(all.begin(), all.end(), 0);
    in_pieces(size, [&](std::size_t first, std::size_t count) {
      write(std::span(all).subspan(first, std::min(count, size - first)));
    });
  }

  void add_matrices(const Figures& figures, cb::BankFormat format) {
    const std::size_t size = figures.placements.size();
    const cb::ClipBank bank = figures.rig.bank({format});
    const cb::Skeleton skeleton = figures.rig.skeleton();
    const cb::PoseLayer layers[] = {{&bank, test::frame_of(figures.slots, figures.columns)}};
    const cb::Options options = way_.options();
    const cb::BankError error = bank.largest_error();
    add_floats(std::array{error.rotation, error.translation, error.scale});

    std::vector<float> matrices(size * skeleton.output_count() * 12);
    test::must(way_.parallel ? cb::sample_matrices_parallel(layers, skeleton, {matrices}, options)
                             : cb::sample_matrices(layers, skeleton, {matrices}, options));
    add_floats(matrices);

    matrices.resize(size * skeleton.output_count() * 16);
    const cb::CrowdMatrices placed{matrices, cb::MatrixLayout::columns_4x4, 0, figures.placements};
    in_lists(size, [&](std::span<const std::uint32_t> chosen) {
      test::must(way_.parallel ? cb::sample_matrices_parallel(layers, skeleton, chosen, placed, options)
                               : cb::sample_matrices(layers, skeleton, chosen, placed, options));
    });
    add_floats(matrices);

    std::vector<float> poses(size * bank.pose_size(cb::PoseLayout::joints));
    test::must(way_.parallel ? cb::sample_poses_parallel(bank, layers[0].frame, {poses}, options)
                             : cb::sample_poses(bank, layers[0].frame, {poses}, options));
    add_floats(poses);
    in_lists(size, [&](std::span<const std::uint32_t> chosen) {
      test::must(way_.parallel ? cb::poses_to_matrices_parallel({poses}, skeleton, chosen, placed, options)
                               : cb::poses_to_matrices({poses}, skeleton, chosen, placed, options));
    });
    add_floats(matrices);
  }

  void add_layers(const Figures& figures, cb::BankFormat format) {
    const std::size_t size = figures.placements.size();
    const cb::Skeleton skeleton = figures.rig.skeleton();
    test::Rig with_empty = figures.rig;
    with_empty.clips[1].clear();
    const cb::ClipBank banks[] = {figures.rig.bank({format}), with_empty.bank({format, cb::Layering::replace}),
                                  with_empty.bank({cb::BankFormat::compact, cb::Layering::add}),
                                  figures.rig.bank({cb::BankFormat::exact, cb::Layering::add})};
    test::Random random(5);
    const std::vector<test::Slot> gestures = test::random_slots(size, 2, random);
    const std::vector<test::Slot> flinches = test::random_slots(size, 3, random);
    const std::vector<float> mask = test::must(skeleton.mask_from(2, 2));
    std::vector<float> weights(size);
    for (float& weight : weights) weight = std::clamp(random.between(-1, 2), 0.0f, 1.0f);
    weights[3] = NAN;
    weights[4] = 1e-40f;
    const cb::PoseLayer layers[] = {{&banks[0], test::frame_of(figures.slots, figures.columns)},
                                    {&banks[1], test::frame_of(gestures, 2), mask},
                                    {&banks[2], test::frame_of(flinches, 3)},
                                    {&banks[3], test::frame_of(gestures, 2), {}, weights}};
    const cb::Options options{way_.kernel};

    std::vector<float> matrices(size * skeleton.output_count() * 12);
    std::vector<float> poses(size * banks[0].pose_size(cb::PoseLayout::joints));
    in_lists(size, [&](std::span<const std::uint32_t> chosen) {
      test::must(way_.parallel ? cb::sample_matrices_parallel(layers, skeleton, chosen, {matrices}, options)
                               : cb::sample_matrices(layers, skeleton, chosen, {matrices}, options));
      test::must(way_.parallel ? cb::sample_poses_parallel(layers, chosen, {poses}, options)
                               : cb::sample_poses(layers, chosen, {poses}, options));
    });
    add_floats(matrices);
    add_floats(poses);
  }

  void add_restarts(std::size_t playing) {
    cb::CrowdDesc settings = test::all_settings(playing, cb::SmoothingMode::spring, way_.kernel);
    settings.fade_restarts = true;
    cb::Crowd crowd = test::make_crowd(test::repertoire(), settings, 37);
    test::Random random(6);
    const auto anyone = [&] { return test::must(crowd.character_at(random.below(crowd.size()))); };
    for (int frame = 0; frame < 60; ++frame) {
      test::steer(crowd, random, 8);
      for (int i = 0; i < 4; ++i) test::must(crowd.restart(anyone()));
      const float progress = frame % 5 == 0 ? 1e-40f : random.between(0, 1);
      test::must(crowd.set_progress(anyone(), progress));
      const float dt = random.between(0, 0.05f);
      test::must(way_.parallel ? crowd.update_parallel(dt) : crowd.update(dt));
      add_frame(crowd.frame());
    }
  }

  std::vector<Batch> batches_;
  std::vector<Figures> figures_;
  test::Crowd noise_;
  Way way_;
  cb::detail::Hash hash_;
};

Hashes hashes_of(const Way& way) {
  static Workload workload;
  return workload.hashes(way);
}

/// The pinned hashes where the default kernel promises them. Any other must at least agree with itself.
Hashes expected_hashes() {
  static const Hashes hashes = cb::Kernel().reproducible() ? pinned_hashes : hashes_of({});
  return hashes;
}

void check_hashes(const Hashes& found, const Hashes& expected) {
  CHECK(found.results == expected.results);
  CHECK(found.matrices == expected.matrices);
}

}  // namespace

TEST_CASE("the results version is that of the pinned hash, and no version has two hashes") {
  CHECK(cb::results_version() == current_results.version);
  std::uint32_t next = 1;
  for (const PinnedResults& row : pinned_results) CHECK(row.version == next++);
}

TEST_CASE("every reproducible kernel gives the pinned hashes") {
  for (const cb::Kernel& kernel : cb::kernels()) {
    CAPTURE(kernel.name());
    CHECK(kernel.reproducible() == (kernel.name() == "avx512" || kernel.name() == "avx2" || kernel.name() == "neon"));
    if (kernel.reproducible()) check_hashes(hashes_of({kernel}), pinned_hashes);
  }
}

TEST_CASE("the hashes hold for any split, on 1 to 8 threads that share a space", "[heavy]") {
  const std::size_t threads = GENERATE(range(1, 9));
  check_hashes(hashes_of({.splitting_threads = threads}), expected_hashes());
}

TEST_CASE("the hashes hold on a host's pool, with few workers and with many", "[heavy]") {
  WorkerPool workers(GENERATE(2, 3, 19));
  check_hashes(hashes_of({.parallel = true, .pool = workers.for_crowdblend()}), expected_hashes());
}

#ifdef CROWDBLEND_WITH_TBB
TEST_CASE("the hashes hold in TBB arenas of 1 to 8 threads", "[heavy]") {
  const int threads = GENERATE(range(1, 9));
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, 8);
  check_hashes(tbb::task_arena(threads).execute([] { return hashes_of({.parallel = true}); }), expected_hashes());
}
#endif

TEST_CASE("the hashes hold while the host flushes denormals to zero", "[host]") {
  hashes_of({});  // Makes the inputs, which have denormals.
  const cb::detail::FloatMode flushing;
  const volatile float smallest = 0x1p-126f;
  REQUIRE(std::bit_cast<std::uint32_t>(smallest / 2) == 0);
  check_hashes(hashes_of({.parallel = true}), expected_hashes());
}
