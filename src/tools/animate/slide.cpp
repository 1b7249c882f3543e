#include "src/tools/animate/slide.hpp"

#include <algorithm>
#include <complex>

#include "src/io/model/posing.hpp"

#include <utility>

#include "src/tools/quantile.hpp"

namespace crowdblend::io {
namespace {

/// Places on the scene's floor, in metres: z is the real part and x the imaginary, so a turn about Y is a product.
struct Footing {
  std::complex<double> body;
  std::array<std::complex<double>, 2> toes;
};

Footing footing_at(const Model& model, const Figure& figure, const Motion& motion, std::size_t key) {
  std::vector<Transform> pose = figure.still;
  for (std::size_t i = 0; i < figure.channels.size(); ++i) {
    const Channel& channel = figure.channels[i];
    std::copy_n(&motion.channels[i][key * channel.width()], channel.width(),
                floats_of(pose[channel.joint], channel.path).begin());
  }
  const std::vector<Affine> scene = to_scene(model.joints, pose);
  const std::complex<double> half_turn(motion.rotations[key * 4 + 3], motion.rotations[key * 4 + 1]);
  const std::complex<double> body(motion.translations[key * 3 + 2], motion.translations[key * 3]);
  const auto toe = [&](std::size_t joint) {
    return body + figure.scale * half_turn * half_turn * std::complex(scene[joint][2][3], scene[joint][0][3]);
  };
  return {body, {toe(figure.toes[0]), toe(figure.toes[1])}};
}

}  // namespace

std::optional<double> foot_slide(const Model& model, const Figure& figure, const Timetable& table,
                                 std::span<const Motion> motions) {
  std::vector<double> shares;
  for (std::size_t person = 0; person < motions.size(); ++person) {
    std::size_t key = 0;
    for (const Stay& stay : table.people[person].stays) {
      const std::size_t end = key + stay.key_count();
      for (Footing before = footing_at(model, figure, motions[person], key); ++key < end;) {
        const Footing now = footing_at(model, figure, motions[person], key);
        const double way = std::abs(now.body - before.body);
        const double slid = std::min(std::abs(now.toes[0] - before.toes[0]), std::abs(now.toes[1] - before.toes[1]));
        if (way * table.key_rate >= slowest_judged && std::isfinite(slid)) shares.push_back(slid / way);
        before = now;
      }
    }
  }
  if (shares.empty()) return std::nullopt;
  return quantile(std::move(shares), 0.5);
}

}  // namespace crowdblend::io
