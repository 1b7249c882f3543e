// Any bytes as a glTF model: refused with a Failure, or joints in order whose poses are finite.
#include "src/io/model/model.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <functional>

#include "src/io/model/posing.hpp"
#include "src/io/text/failure.hpp"
#include "src/tools/measure/measure.hpp"

namespace io = crowdblend::io;

namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

void check_pose(const std::vector<io::Transform>& pose) {
  for (const io::Transform& transform : pose) {
    float squared = 0;
    for (const float component : transform.rotation) squared += component * component;
    require(std::abs(squared - 1) < 1e-4f);
    for (const float component : transform.translation) require(std::isfinite(component));
    for (const float component : transform.scale) require(std::isfinite(component));
  }
}

void check_clip(const io::ModelData& model, const io::ModelClip& clip) {
  require(&io::find_clip(model, clip.name) == &clip && std::isfinite(clip.duration));
  for (const io::Track& track : clip.tracks) {
    require(std::adjacent_find(track.times.begin(), track.times.end(), std::greater_equal()) == track.times.end());
  }
  for (const double part : {-1.0, 0.0, 0.37, 0.5, 1.0}) check_pose(io::sample_clip(model, clip, part * clip.duration));
}

void check_measuring(const io::ModelData& model) {
  const auto measured = io::as_result([&] { return io::measure_model(model); });
  if (!measured) return;
  for (const io::MeasuredClip& clip : measured->clips) {
    require(std::isfinite(clip.velocity.x) && std::isfinite(clip.velocity.y) && std::isfinite(clip.duration));
    check_pose(io::sample_in_place(model, model.clips[clip.clip], {clip.duration / 3})[0]);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  const auto model = io::as_result([&] { return io::parse_model(bytes, "file"); });
  if (!model) return 0;
  require(std::isfinite(model->bottom) && std::isfinite(model->top) && model->bottom <= model->top);
  for (std::size_t i = 0; i < model->joints.size(); ++i) require(model->joints[i].parent < static_cast<int>(i));
  for (const io::ModelClip& clip : model->clips) check_clip(*model, clip);
  check_measuring(*model);
  return 0;
}
