#include "src/tools/measure/measure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numbers>

#include "crowdblend/io/space_file.hpp"
#include "src/io/model/names.hpp"
#include "src/io/text/system.hpp"
#include "src/tools/cli/models.hpp"

namespace crowdblend::cli {
namespace {

/// The last joint down the leg that moves the sole.
std::string foot_label(const io::ModelData& model, const io::Sole& sole) {
  std::size_t joint = 0;
  for (const std::size_t vertex : sole) joint = std::max(joint, model.outline[vertex][0].joint);
  return sole.empty() ? "none" : io::joint_label(model.joints[joint]);
}

const char* evidence_label(io::Evidence evidence) {
  return evidence == io::Evidence::root ? "root" : evidence == io::Evidence::feet ? "feet" : "swing";
}

std::string footfall_list(const std::vector<float>& footfalls) {
  std::string text;
  for (const float at : footfalls) text += fmt::format("{}{:.2f}", text.empty() ? "" : ",", at);
  return text.empty() ? "-" : text;
}

/// The columns after the name.
std::string measured_columns(const io::MeasuredClip& clip) {
  if (clip.evidence == io::Evidence::none) return fmt::format("{:7.3f}  {:>6}", clip.duration, "idle");
  const auto [right, ahead] = clip.velocity;
  const long degrees = std::lround(std::atan2(right, ahead) * 180 / std::numbers::pi);
  const std::string direction = degrees == 0 ? "ahead"
                                : std::abs(degrees) == 180
                                    ? "back"
                                    : fmt::format("{}° {}", std::abs(degrees), degrees < 0 ? "left" : "right");
  return fmt::format("{:7.3f}  {:6.2f}  {:10}  {:5} {:4}  {:5}  {:.2f} to {:.2f}", clip.duration,
                     std::hypot(right, ahead), direction, evidence_label(clip.evidence),
                     footfall_list(clip.footfalls[0]), footfall_list(clip.footfalls[1]), clip.range[0], clip.range[1]);
}

std::string measured_table(const io::ModelData& model, const std::vector<io::MeasuredClip>& clips) {
  std::size_t width = 4;
  for (const io::MeasuredClip& clip : clips) width = std::max(width, model.clips[clip.clip].name.size());
  std::string text = fmt::format("{:{}}  seconds   speed  direction   from  left  right  plays alone\n", "clip", width);
  for (const io::MeasuredClip& clip : clips)
    text += fmt::format("{:{}}  {}\n", io::printable(model.clips[clip.clip].name), width, measured_columns(clip));
  return text;
}

}  // namespace

void run_measure(const MeasureArgs& args) {
  const Model model = load_model(args, parse_model_options(args));
  const io::ModelData& data = io::inside_of(model).data;
  const io::Measurement found = measure_or_explain(model, {.clips = args.clips, .also = args.also});
  io::value_of(io::write_space(io::to_path(args.output), found.space));
  const io::Soles& soles = found.clips.back().soles;
  std::string report = fmt::format("feet: {} (left), {} (right)\nheight: {:.3g}\n\n", foot_label(data, soles[0]),
                                   foot_label(data, soles[1]), io::inside_of(model).stance.height);
  report += measured_table(data, found.clips);
  for (std::size_t state = 1; state <= args.also.size(); ++state) {
    const ClipDesc& clip = found.space.clips[state];
    report += fmt::format("state {}: {}, once in {:.3f} s\n", state, io::printable(clip.name), clip.duration);
  }
  for (const std::string& text : found.notes) report += fmt::format("note: {}\n", io::printable(text));
  if (!found.left_out.empty()) report += "\n" + left_out_list(data, found.left_out);
  if (args.output == "-") {
    std::fputs(report.c_str(), stderr);
  } else {
    show(report);
  }
}

}  // namespace crowdblend::cli
