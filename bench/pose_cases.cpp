// One character's pose from four others. A case's "clips" are the poses, and its "characters" the joints.
#include <array>
#include <cmath>
#include <limits>
#include <memory>
#include <random>

#include "bench/matrix_plain.hpp"
#include "bench/workload.hpp"

namespace crowdblend::bench {
namespace {

constexpr std::size_t joints = 64;
constexpr std::array<float, 4> pose_weights{0.4f, 0.3f, 0.2f, 0.1f};
constexpr std::size_t pose_count = pose_weights.size();

/// The same poses in both layouts. The one after the inputs is the output.
struct Poses {
  alignas(64) PlainJoint structs[pose_count + 1][joints];
  alignas(64) float planes[pose_count + 1][pose_components * joints];

  PoseView view(std::size_t pose, bool as_rows) {
    return as_rows ? PoseView::rows(structs[pose][0].translation, pose_components, joints)
                   : PoseView::planes(planes[pose], pose_components, joints);
  }

  std::array<ConstPoseView, pose_count> inputs(bool as_rows) {
    return {view(0, as_rows), view(1, as_rows), view(2, as_rows), view(3, as_rows)};
  }
};

std::shared_ptr<Poses> random_poses() {
  auto poses = std::make_shared<Poses>();
  std::mt19937 random(5);
  for (std::size_t i = 0; i < pose_count; ++i) {
    for (std::size_t j = 0; j < joints; ++j) {
      float v[pose_components];
      for (float& value : v) value = static_cast<float>(random() >> 8) * 0x1p-23f - 1;
      const float length = std::hypot(std::hypot(v[3], v[4]), std::hypot(v[5], v[6]));
      for (std::size_t c = 3; c < 7; ++c) v[c] /= length;
      for (std::size_t c = 0; c < pose_components; ++c) poses->view(i, false)(c, j) = poses->view(i, true)(c, j) = v[c];
    }
  }
  return poses;
}

Job checked_pose_job(const std::shared_ptr<Poses>& poses, bool as_rows, const std::function<void()>& run) {
  const auto error = [=] {
    const PoseView out = poses->view(pose_count, as_rows);
    const PoseView expected = poses->view(pose_count, !as_rows);
    must(blend_poses(poses->inputs(as_rows), pose_weights, expected, reference_options()));
    run();
    double largest = 0;
    for (std::size_t i = 0; i < pose_components * joints; ++i) {
      const double difference = std::abs(out(i / joints, i % joints) - expected(i / joints, i % joints));
      largest = std::isnan(difference) ? std::numeric_limits<double>::infinity() : std::max(largest, difference);
    }
    return largest;
  };
  return {run, error};
}

Job pose_job(Kernel kernel, bool as_rows) {
  const auto poses = random_poses();
  return checked_pose_job(poses, as_rows,
                          [kernel, inputs = poses->inputs(as_rows), out = poses->view(pose_count, as_rows)] {
                            must(blend_poses(inputs, pose_weights, out, {kernel}));
                          });
}

}  // namespace

void add_pose_cases() {
  for (const Kernel& kernel : main_kernels()) {
    for (const bool as_rows : {false, true}) {
      add_case({as_rows ? "poses-rows" : "poses", std::string(kernel.name()), pose_count, joints},
               [=] { return pose_job(kernel, as_rows); });
    }
  }
}

}  // namespace crowdblend::bench
