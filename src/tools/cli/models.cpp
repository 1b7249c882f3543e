#include "src/tools/cli/models.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <numbers>

#include "src/io/text/system.hpp"

namespace crowdblend::cli {
namespace {

/// Degrees from +Z toward +X.
double parse_facing(const std::string& text) {
  constexpr std::pair<std::string_view, double> axes[] = {{"z", 0}, {"x", 90}};
  const bool is_negative = text.starts_with('-');
  const std::string letter = io::fold_name(std::string_view(text).substr(is_negative || text.starts_with('+') ? 1 : 0));
  for (const auto& [name, degrees] : axes) {
    if (letter == name) return is_negative ? degrees - 180 : degrees;
  }
  if (const auto degrees = io::parse_number<double>(text); degrees && std::abs(*degrees) <= 360) return *degrees;
  throw UsageError("--facing: expected +z, -z, +x, -x, or degrees from -360 to 360, not " + io::excerpt(text));
}

}  // namespace

std::optional<double> parse_within(std::string_view option, const std::optional<std::string>& text, double least,
                                   double most) {
  if (!text) return std::nullopt;
  const auto value = io::parse_number<double>(*text);
  if (value && *value >= least && *value <= most) return value;
  throw UsageError(
      fmt::format("{}: expected a number from {:g} to {:g}, not {}", option, least, most, io::excerpt(*text)));
}

ModelOptions parse_model_options(const ModelArgs& args) {
  if (!args.feet.empty() && args.feet.size() != 2) throw UsageError("--feet: give two joints, as in LEFT,RIGHT");
  check_files(args.model, std::nullopt, args.output);
  ModelOptions options{.hide = args.hide};
  for (const std::string& path : args.clips_from) {
    check_files(path, std::nullopt, args.output);
    options.clips_from.push_back(io::to_path(path));
  }
  if (const auto height = parse_within("--height", args.height, 0.01, 100))
    options.height = static_cast<float>(*height);
  if (args.facing) options.facing = static_cast<float>(parse_facing(*args.facing) * std::numbers::pi / 180);
  return options;
}

Model load_model(const ModelArgs& args, const ModelOptions& options) {
  const Model model = io::finish_model(io::read_model(io::to_path(args.model), options.hide), options, args.feet);
  for (const std::string& text : model.notes())
    note(text + (text.find(" to face ") == std::string::npos ? "" : " (--facing says otherwise)"));
  return model;
}

io::Measurement measure_or_explain(const Model& model, const io::MeasureOptions& options) {
  try {
    return io::measure_model(model, options);
  } catch (const io::NoGait& refusal) {
    if (!refusal.left_out.empty())
      std::fputs(left_out_list(io::inside_of(model).data, refusal.left_out).c_str(), stderr);
    throw;
  }
}

std::string left_out_list(const io::ModelData& model, std::vector<io::LeftOut> clips) {
  constexpr std::size_t line_width = 100;
  std::ranges::stable_sort(clips, {}, &io::LeftOut::reason);
  std::string text = "left out (--clips chooses others):";
  for (std::size_t i = 0; i < clips.size(); ++i) {
    const bool is_first = i == 0 || clips[i].reason != clips[i - 1].reason;
    text += is_first ? fmt::format("\n  {}:", io::printable(clips[i].reason)) : ",";
    const std::string name = io::printable(model.clips[clips[i].clip].name);
    text += (text.size() - text.rfind('\n') + name.size() < line_width ? " " : "\n    ") + name;
  }
  return text + '\n';
}

}  // namespace crowdblend::cli
