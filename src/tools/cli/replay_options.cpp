#include "src/tools/cli/replay_options.hpp"

#include <fmt/format.h>

#include <cmath>

#include "src/io/text/text.hpp"
#include "src/tools/tables/cells.hpp"

namespace crowdblend::cli {
namespace {

/// A number from 0 to `most`, or `absent` if the option was not given.
float parse_amount(std::string_view option, const std::optional<std::string>& text, float absent,
                   float most = max_input) {
  if (!text) return absent;
  const auto value = io::parse_number<float>(*text);
  if (value && *value >= 0 && *value <= most) return *value;
  throw UsageError(fmt::format("{}: expected a number from 0 to {:g}, not {}", option, most, io::excerpt(*text)));
}

Smoothing parse_smoothing(const std::string& text) {
  if (text == "none") return {};
  for (const auto& [prefix, mode] : {std::pair<std::string_view, SmoothingMode>{"lerp:", SmoothingMode::lerp},
                                     {"linear:", SmoothingMode::linear},
                                     {"spring:", SmoothingMode::spring}}) {
    if (text.starts_with(prefix)) return {mode, parse_amount("--smoothing", text.substr(prefix.size()), 0)};
  }
  throw UsageError("--smoothing: expected lerp:SPEED, linear:SECONDS, spring:SECONDS or none, not " +
                   io::excerpt(text));
}

InputLength parse_length(const std::string& text) {
  if (text == "keep") return InputLength::keep;
  if (text == "limit") return InputLength::limit;
  if (text == "unit") return InputLength::unit;
  throw UsageError("--length: expected keep, limit or unit, not " + io::excerpt(text));
}

Conditioning parse_conditioning(const ReplayArgs& args) {
  const bool follows = args.follow || args.trajectory.path;
  if (args.facing && args.trajectory.path)
    throw UsageError(
        "--facing: a trajectory's facing is its own orientation or else follows its velocity; leave the option out");
  if (args.unit_scale && !follows && !args.facing)
    throw UsageError("--unit-scale needs --facing, --follow or --trajectory");
  if ((args.turn_rate || args.min_speed) && !follows)
    throw UsageError("--turn-rate and --min-speed need --follow or --trajectory");
  Conditioning conditioning{.unit_scale = parse_amount("--unit-scale", args.unit_scale, 1, max_coordinate),
                            .dead_zone = {parse_amount("--dead-zone", args.dead_zone, 0), parse_length(args.length)},
                            .smoothing_speed = parse_amount("--input-smoothing", args.input_smoothing, 0)};
  if (args.movement) conditioning.movement = parse_names("--movement", *args.movement);
  if (follows) {
    conditioning.following = {parse_amount("--turn-rate", args.turn_rate, Following().turn_rate, HUGE_VALF),
                              parse_amount("--min-speed", args.min_speed, Following().min_speed)};
  }
  return conditioning;
}

StrideMatching parse_stride(const std::optional<std::string>& text) {
  if (!text) return {};
  io::Cells cells;
  if (cells.split(*text, ',') == io::Cells::Status::ok && cells.all().size() == 2) {
    const float lowest = io::parse_number<float>(cells.all()[0]).value_or(NAN);
    const float highest = io::parse_number<float>(cells.all()[1]).value_or(NAN);
    if (lowest >= 0 && lowest <= highest && highest <= max_coordinate) return {lowest, highest};
  }
  throw UsageError("--match-stride: expected a lowest and a highest factor from 0 to 1e6, such as 0.5,2, not " +
                   io::excerpt(*text));
}

}  // namespace

NamePair parse_names(std::string_view option, std::string_view text) {
  io::Cells cells;
  const auto& names = cells.all();
  if (cells.split(text, ',') != io::Cells::Status::ok || names.size() != 2 || names[0].empty() || names[1].empty() ||
      names[0] == names[1]) {
    throw UsageError(fmt::format("{}: expected two names with a comma between, not {}", option, io::excerpt(text)));
  }
  return {std::string(names[0]), std::string(names[1])};
}

CrowdDesc parse_crowd(const ReplayArgs& args, Shown shown) {
  if (args.rate && (io::trim(*args.rate).empty() || io::parse_number<float>(*args.rate))) {
    throw UsageError("--rate: expected the name of a column, not " + io::excerpt(*args.rate));
  }
  return {.conditioning = parse_conditioning(args),
          .smoothing = parse_smoothing(args.smoothing),
          .active_slots = args.top,
          .truncation = args.continuous ? Truncation::continuous : Truncation::plain,
          .stride = parse_stride(args.match_stride),
          .playing = args.playing,
          .own_rates = args.rate.has_value(),
          .outputs = {.root_motion = shown.root, .events = shown.events, .times = shown.times && args.playing == 0}};
}

}  // namespace crowdblend::cli
