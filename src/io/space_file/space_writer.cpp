// From a description to JSON: a line for each clip, and no key that has its default.
#include <fmt/format.h>

#include <bit>
#include <cmath>

#include "crowdblend/blend_tree.hpp"
#include "crowdblend/io/space_file.hpp"
#include "src/io/space_file/json.hpp"
#include "src/io/space_file/space_format.hpp"
#include "src/io/space_file/space_inputs.hpp"
#include "src/io/text/failure.hpp"
#include "src/io/text/output_file.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io {
namespace {

bool same_bits(float a, float b) { return std::bit_cast<std::uint32_t>(a) == std::bit_cast<std::uint32_t>(b); }

class SpaceWriter {
 public:
  std::string write(const BlendSpaceDesc& desc) {
    space(desc, 1, "");
    if (needs_version_2_) out_[version_digit_] = '2';
    return std::move(out_) + '\n';
  }

 private:
  [[noreturn]] void fail(std::string_view cause, ErrorCode code = ErrorCode::invalid_space) const {
    throw Failure(code, fmt::format("cannot write {}: {}", place_.empty() ? "the space" : place_, cause));
  }

  void check_limit(std::size_t count, std::size_t limit, std::string_view what) const {
    if (count > limit) fail(fmt::format("more than the limit of {} {}", limit, what), ErrorCode::limit_exceeded);
  }

  std::string number(float value) const {
    if (!std::isfinite(value)) fail("a number is not finite");
    return same_bits(value, -0.0f) ? "-0.0" : fmt::format("{}", value);  // Many parsers read -0 as the integer 0.
  }

  std::string text(std::string_view value) const {
    if (!is_utf8(value)) fail("a name is not valid UTF-8");
    return json_string(value);
  }

  std::string pair(Vec2 value) const { return fmt::format("[{}, {}]", number(value.x), number(value.y)); }

  template <class Enum>
  std::string choice(Enum value, std::span<const std::string_view> names, std::string_view key) const {
    const auto index = static_cast<std::size_t>(value);
    if (index >= names.size()) fail(fmt::format("{} is no value of \"{}\"", static_cast<int>(value), key));
    return text(names[index]);
  }

  std::string events(std::span<const ClipEvent> all) const {
    check_limit(all.size(), max_clip_events, "events");
    std::string list;
    for (const ClipEvent& event : all) {
      list +=
          fmt::format(R"({}{{"name": {}, "at": {}}})", list.empty() ? "" : ", ", text(event.name), number(event.at));
    }
    return fmt::format("[{}]", list);
  }

  std::string axis(const std::optional<Axis>& range) const {
    if (!range) return "null";
    return fmt::format(R"({{"min": {}, "max": {}, "wrap": {}}})", number(range->min), number(range->max), range->wrap);
  }

  /// `separator` goes before each member of an object but the first.
  void member(std::string_view separator, std::string_view key, std::string_view value) {
    if (out_.back() != '{') out_ += ',';
    if (out_.back() != '{' || separator != " ") out_ += separator;
    out_ += fmt::format("\"{}\": {}", key, value);
    check_limit(out_.size(), max_space_file_bytes, "bytes");
  }

  void options(const BlendSpaceDesc& desc, const std::string& line) {
    if (!desc.name.empty()) member(line, "name", text(desc.name));
    member(line, "algorithm", text(to_string(desc.algorithm)));
    if (desc.parameters[0] != "x" || desc.parameters[1] != "y") {
      const bool one = parameter_count(desc.algorithm) == 1 && desc.parameters[1] == "y";
      member(line, "parameters",
             fmt::format("[{}{}]", text(desc.parameters[0]), one ? "" : ", " + text(desc.parameters[1])));
    }
    if (desc.axes[0] || desc.axes[1])
      member(line, "axes", fmt::format("[{}, {}]", axis(desc.axes[0]), axis(desc.axes[1])));
    if (desc.normalize_axes) member(line, "normalize_axes", "true");
    if (desc.normalize) member(line, "normalize", "true");
    if (desc.ties != Ties::earlier) member(line, "ties", choice(desc.ties, ties_names, "ties"));
    if (desc.ties == Ties::split || desc.algorithm == Algorithm::states) needs_version_2_ = true;
    std::string triangles;
    for (const auto& [a, b, c] : desc.triangles) {
      triangles += fmt::format("{}[{}, {}, {}]", triangles.empty() ? "" : ", ", a, b, c);
    }
    if (!triangles.empty()) member(line, "triangles", fmt::format("[{}]", triangles));
  }

  void clip_members(const ClipDesc& clip, Algorithm algorithm) {
    const auto [x, y] = clip.position;
    if (!clip.name.empty()) member(" ", "name", text(clip.name));
    if (algorithm == Algorithm::linear && same_bits(y, 0)) {
      member(" ", "position", number(x));
    } else if (has_positions(algorithm) || !same_bits(x, 0) || !same_bits(y, 0)) {
      member(" ", "position", pair(clip.position));
    }
    if (algorithm == Algorithm::direct || !clip.parameter.empty()) member(" ", "parameter", text(clip.parameter));
    if (!same_bits(clip.duration, 1)) member(" ", "duration", number(clip.duration));
    if (!same_bits(clip.speed, 1)) member(" ", "speed", number(clip.speed));
    if (!same_bits(clip.offset, 0)) member(" ", "offset", number(clip.offset));
    if (clip.mirror) member(" ", "mirror", "true");
  }

  void playback_members(const ClipDesc& clip) {
    const std::size_t before = out_.size();
    if (!clip.sync) member(" ", "sync", "false");
    if (clip.loop != Loop::repeat) member(" ", "loop", choice(clip.loop, loop_names, "loop"));
    if (!same_bits(clip.fade, ClipDesc().fade)) member(" ", "fade", number(clip.fade));
    if (!same_bits(clip.velocity.x, 0) || !same_bits(clip.velocity.y, 0)) member(" ", "velocity", pair(clip.velocity));
    if (!clip.events.empty()) member(" ", "events", events(clip.events));
    if (out_.size() != before) needs_version_2_ = true;
  }

  void space(const BlendSpaceDesc& desc, std::size_t depth, const std::string& path) {
    check_limit(depth, max_tree_depth, "nested spaces");
    if (desc.clips.empty()) fail("it has no clips");
    const std::string line = '\n' + std::string(4 * depth - 2, ' ');
    out_ += '{';
    if (depth == 1) {
      member(line, "version", "1");
      version_digit_ = out_.size() - 1;
    }
    options(desc, line);
    member(line, "clips", "[");
    for (std::size_t i = 0; i < desc.clips.size(); ++i) {
      const ClipDesc& clip = desc.clips[i];
      place_ = fmt::format("{}clips[{}]", path, i);
      out_.append(i == 0 ? "" : ",").append(line).append("  {");
      clip_members(clip, desc.algorithm);
      playback_members(clip);
      if (clip.space) {
        member(" ", "space", "");
        space(*clip.space, depth + 1, place_ + ".space.");
      } else {
        check_limit(++leaves_, max_leaves, "leaves");
      }
      out_ += '}';
    }
    out_.append(line).append("]").append(line, 0, line.size() - 2).append("}");
  }

  std::string out_;
  std::string place_;
  std::size_t leaves_ = 0;
  // The version comes first in the file, but is known only at its end.
  std::size_t version_digit_ = 0;
  bool needs_version_2_ = false;
};

std::string checked_text(const BlendSpaceDesc& desc) {
  std::string text = SpaceWriter().write(desc);
  // The reader has the last word on what a file may hold, so nothing is written that cannot be read.
  const auto again = parse_space(text, "the space as written");
  if (again) return text;
  const bool limit = again.error().code == ErrorCode::limit_exceeded;
  throw Failure(limit ? ErrorCode::limit_exceeded : ErrorCode::invalid_space, again.error().message);
}

}  // namespace

Result<std::string> format_space(const BlendSpaceDesc& desc) {
  return as_result([&] { return checked_text(desc); });
}

Result<Done> write_space(const std::filesystem::path& path, const BlendSpaceDesc& desc) {
  return as_result([&] {
    const std::string text = checked_text(desc);
    OutputFile file(path);
    file.write(text);
    file.commit();
    return Done{};
  });
}

}  // namespace crowdblend::io
