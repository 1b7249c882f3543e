// From a description to JSON: a line for each clip, and no key that has its default.
#include <fmt/format.h>

#include <bit>
#include <cmath>

#include "crowdblend/blend_tree.hpp"
#include "crowdblend/io/space_file.hpp"
#include "src/io/failure.hpp"
#include "src/io/json.hpp"
#include "src/io/output_file.hpp"
#include "src/io/space_version.hpp"
#include "src/io/text.hpp"

namespace crowdblend::io {
namespace {

bool same_bits(float a, float b) { return std::bit_cast<std::uint32_t>(a) == std::bit_cast<std::uint32_t>(b); }

class SpaceWriter {
 public:
  std::string write(const BlendSpaceDesc& desc) {
    space(desc, 1, "");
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
      const bool one = desc.algorithm == Algorithm::linear && desc.parameters[1] == "y";
      member(line, "parameters",
             fmt::format("[{}{}]", text(desc.parameters[0]), one ? "" : ", " + text(desc.parameters[1])));
    }
    if (desc.axes[0] || desc.axes[1])
      member(line, "axes", fmt::format("[{}, {}]", axis(desc.axes[0]), axis(desc.axes[1])));
    if (desc.normalize_axes) member(line, "normalize_axes", "true");
    if (desc.normalize) member(line, "normalize", "true");
    if (desc.ties == Ties::later) member(line, "ties", text("later"));
    std::string triangles;
    for (const auto& [a, b, c] : desc.triangles) {
      triangles += fmt::format("{}[{}, {}, {}]", triangles.empty() ? "" : ", ", a, b, c);
    }
    if (!triangles.empty()) member(line, "triangles", fmt::format("[{}]", triangles));
  }

  void clip_members(const ClipDesc& clip, Algorithm algorithm) {
    const auto [x, y] = clip.position;
    const bool direct = algorithm == Algorithm::direct;
    if (!clip.name.empty()) member(" ", "name", text(clip.name));
    if (algorithm == Algorithm::linear && same_bits(y, 0)) {
      member(" ", "position", number(x));
    } else if (!direct || !same_bits(x, 0) || !same_bits(y, 0)) {
      member(" ", "position", fmt::format("[{}, {}]", number(x), number(y)));
    }
    if (direct || !clip.parameter.empty()) member(" ", "parameter", text(clip.parameter));
    if (!same_bits(clip.duration, 1)) member(" ", "duration", number(clip.duration));
    if (!same_bits(clip.speed, 1)) member(" ", "speed", number(clip.speed));
    if (!same_bits(clip.offset, 0)) member(" ", "offset", number(clip.offset));
    if (clip.mirror) member(" ", "mirror", "true");
  }

  void space(const BlendSpaceDesc& desc, std::size_t depth, const std::string& path) {
    check_limit(depth, max_tree_depth, "nested spaces");
    if (desc.clips.empty()) fail("it has no clips");
    const std::string line = '\n' + std::string(4 * depth - 2, ' ');
    out_ += '{';
    if (depth == 1) member(line, "version", fmt::format("{}", space_file_version));
    options(desc, line);
    member(line, "clips", "[");
    for (std::size_t i = 0; i < desc.clips.size(); ++i) {
      const ClipDesc& clip = desc.clips[i];
      place_ = fmt::format("{}clips[{}]", path, i);
      out_.append(i == 0 ? "" : ",").append(line).append("  {");
      clip_members(clip, desc.algorithm);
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
