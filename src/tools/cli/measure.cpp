#include "src/tools/measure/measure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numbers>

#include "crowdblend/io/space_file.hpp"
#include "src/io/text/failure.hpp"
#include "src/io/text/system.hpp"
#include "src/tools/cli/common.hpp"

namespace crowdblend::cli {
namespace {

std::string joint_label(const io::Joint& joint) {
  return joint.name.empty() ? fmt::format("#{}", joint.node) : io::printable(joint.name);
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
  return fmt::format("{:7.3f}  {:6.2f}  {:10}  {:4}  {:4}  {:5}  {:.2f} to {:.2f}", clip.duration,
                     std::hypot(right, ahead), direction, clip.evidence == io::Evidence::root ? "root" : "feet",
                     footfall_list(clip.footfalls[0]), footfall_list(clip.footfalls[1]), clip.range[0], clip.range[1]);
}

std::string measured_table(const io::Model& model, const std::vector<io::MeasuredClip>& clips) {
  std::size_t width = 4;
  for (const io::MeasuredClip& clip : clips) width = std::max(width, model.clips[clip.clip].name.size());
  std::string text = fmt::format("{:{}}  seconds   speed  direction   from  left  right  plays alone\n", "clip", width);
  for (const io::MeasuredClip& clip : clips)
    text += fmt::format("{:{}}  {}\n", io::printable(model.clips[clip.clip].name), width, measured_columns(clip));
  return text;
}

/// A paragraph for each reason.
std::string left_out_list(const io::Model& model, std::vector<io::LeftOut> clips) {
  constexpr std::size_t line_width = 100;
  std::ranges::stable_sort(clips, {}, &io::LeftOut::reason);
  std::string text = clips.empty() ? "" : "\nleft out (--clips chooses others):";
  for (std::size_t i = 0; i < clips.size(); ++i) {
    const bool is_first = i == 0 || clips[i].reason != clips[i - 1].reason;
    text += is_first ? fmt::format("\n  {}:", io::printable(clips[i].reason)) : ",";
    const std::string name = io::printable(model.clips[clips[i].clip].name);
    text += (text.size() - text.rfind('\n') + name.size() < line_width ? " " : "\n    ") + name;
  }
  return clips.empty() ? text : text + '\n';
}

}  // namespace

void check_feet(const MeasureArgs& args) {
  if (!args.feet.empty() && args.feet.size() != 2) throw UsageError("--feet: give two joints, as in LEFT,RIGHT");
}

void run_measure(const MeasureArgs& args) {
  check_feet(args);
  check_files(args.model, std::nullopt, args.output);
  const io::Model model = io::read_model(io::to_path(args.model));
  const io::Measurement found = io::measure_model(model, {.clips = args.clips, .feet = args.feet});
  io::value_of(io::write_space(io::to_path(args.output), found.space));
  std::string report = fmt::format("feet: {} (left), {} (right)\n\n", joint_label(model.joints[found.feet[0].toe]),
                                   joint_label(model.joints[found.feet[1].toe]));
  report += measured_table(model, found.clips);
  for (const std::string& text : found.notes) report += fmt::format("note: {}\n", io::printable(text));
  report += left_out_list(model, found.left_out);
  if (args.output == "-") {
    std::fputs(report.c_str(), stderr);
  } else {
    show(report);
  }
}

}  // namespace crowdblend::cli
