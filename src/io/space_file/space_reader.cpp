// From JSON to a description.

#include <algorithm>
#include <array>
#include <cmath>

#include "crowdblend/blend_tree.hpp"
#include "crowdblend/io/space_file.hpp"
#include "src/io/space_file/json.hpp"
#include "src/io/space_file/space_format.hpp"
#include "src/io/space_file/space_inputs.hpp"
#include "src/io/text/inline_fmt.hpp"
#include "src/io/text/line_reader.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io {
namespace {

using Type = Json::Type;

constexpr auto space_keys =
    std::to_array<std::string_view>({"version", "name", "algorithm", "parameters", "clips", "triangles", "ties", "axes",
                                     "normalize_axes", "normalize"});
constexpr auto clip_keys =
    std::to_array<std::string_view>({"name", "position", "duration", "speed", "offset", "mirror", "parameter", "space",
                                     "sync", "loop", "velocity", "events", "fade"});
constexpr auto event_keys = std::to_array<std::string_view>({"name", "at"});
constexpr auto axis_keys = std::to_array<std::string_view>({"min", "max", "wrap"});
constexpr auto type_names =
    std::to_array<std::string_view>({"null", "true or false", "a number", "text in quotes", "a list", "an object"});

/// A value and the way to it, such as clips[2].position. Throws where the value is not what is asked for.
class Field {
 public:
  Field(const Json& value, const std::string& source, std::string path)
      : value_(&value), source_(&source), path_(std::move(path)) {}

  [[noreturn]] void fail(std::string_view cause, ErrorCode code = ErrorCode::bad_data) const {
    throw failure_at(*source_, value_->line, fmt::format("{}{}{}", path_, path_.empty() ? "" : ": ", cause), code);
  }

  bool is(Type type) const { return value_->type == type; }
  float number() const { return as(Type::number).number; }
  const std::string& text() const { return as(Type::text).text; }

  std::optional<Field> find(std::string_view key) const {
    const Json* member = as(Type::object).find(key);
    if (member == nullptr) return std::nullopt;
    return Field(*member, *source_, fmt::format("{}{}{}", path_, path_.empty() ? "" : ".", key));
  }

  Field required(std::string_view key) const {
    auto member = find(key);
    if (!member) fail(fmt::format("\"{}\" is missing", key));
    return std::move(*member);
  }

  /// These leave `out` as it is if the key is absent.
  void read(std::string_view key, float& out) const {
    if (const auto member = find(key)) out = member->number();
  }
  void read(std::string_view key, bool& out) const {
    if (const auto member = find(key)) out = member->as(Type::boolean).boolean;
  }
  void read(std::string_view key, std::string& out) const {
    if (const auto member = find(key)) out = member->text();
  }

  void allow_only(std::span<const std::string_view> keys) const {
    for (const Json& member : as(Type::object).items) {
      if (std::find(keys.begin(), keys.end(), member.key) != keys.end()) continue;
      Field(member, *source_, path_)
          .fail(
              fmt::format("unknown key {}; did you mean \"{}\"?", excerpt(member.key), nearest_name(member.key, keys)));
    }
  }

  std::vector<Field> list(std::size_t least, std::size_t most, std::string_view what,
                          ErrorCode too_many = ErrorCode::bad_data) const {
    const auto& items = as(Type::list).items;
    if (items.size() < least || items.size() > most) {
      const std::string count = least == most ? fmt::format("{}", most) : fmt::format("{} to {}", least, most);
      fail(fmt::format("expected {} {}, found {}", count, what, items.size()),
           items.size() > most ? too_many : ErrorCode::bad_data);
    }
    std::vector<Field> fields;
    fields.reserve(items.size());
    for (const Json& item : items) fields.emplace_back(item, *source_, fmt::format("{}[{}]", path_, fields.size()));
    return fields;
  }

  /// The index of the name that this text spells, in any case and spacing.
  std::size_t choice(std::span<const std::string_view> names) const {
    std::string all;
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (is(Type::text) && fold_name(names[i]) == fold_name(text())) return i;
      all.append(i == 0 ? "" : ", ").append(names[i]);
    }
    if (!is(Type::text)) fail(fmt::format("{}. The choices are {}", mismatch(Type::text), all));
    fail(fmt::format("unknown value {}; did you mean \"{}\"? The choices are {}", excerpt(text()),
                     nearest_name(text(), names), all));
  }

 private:
  std::string mismatch(Type wanted) const {
    return fmt::format("expected {}, found {}", type_names[static_cast<std::size_t>(wanted)],
                       type_names[static_cast<std::size_t>(value_->type)]);
  }

  const Json& as(Type type) const {
    if (!is(type)) fail(mismatch(type));
    return *value_;
  }

  const Json* value_;
  const std::string* source_;
  std::string path_;
};

/// The version does not limit the keys: someone who adds one to an older file need not know to raise it, and an older
/// release refuses what it does not know either way.
void check_version(const Field& version) {
  const float number = version.number();
  if (number > space_file_version) {
    version.fail(fmt::format("this file is version {}, and this release reads up to version {}; update crowdblend",
                             number, space_file_version),
                 ErrorCode::unsupported);
  }
  if (number < 1 || number != std::floor(number)) version.fail(fmt::format("expected 1 to {}", space_file_version));
}

Algorithm read_algorithm(const Field& field) {
  // Unity's menu has "1D" and "2D Freeform Cartesian".
  const std::string folded = fold_name(field.text());
  if (folded == "1d") return Algorithm::linear;
  std::vector<std::string_view> names;
  for (const Algorithm algorithm : algorithms()) {
    if (folded == "2d" + fold_name(to_string(algorithm))) return algorithm;
    names.push_back(to_string(algorithm));
  }
  return algorithms()[field.choice(names)];
}

Vec2 read_position(const Field& field, Algorithm algorithm) {
  if (algorithm == Algorithm::states && field.is(Type::number)) {
    field.fail("a state has no position, as its number is its place in the list; remove the key");
  }
  if (algorithm == Algorithm::linear && !field.is(Type::list)) return {field.number(), 0};
  const auto parts = field.list(algorithm == Algorithm::linear ? 1 : 2, 2, "coordinates");
  return {parts[0].number(), parts.size() == 2 ? parts[1].number() : 0};
}

std::optional<Axis> read_axis(const Field& field) {
  if (field.is(Type::null)) return std::nullopt;
  field.allow_only(axis_keys);
  Axis axis{.min = field.required("min").number(), .max = field.required("max").number()};
  field.read("wrap", axis.wrap);
  return axis;
}

std::array<std::uint32_t, 3> read_triangle(const Field& field, std::size_t clip_count) {
  std::array<std::uint32_t, 3> triangle{};
  std::size_t next = 0;
  for (const Field& corner : field.list(3, 3, "clip indices")) {
    const float index = corner.number();
    if (index < 0 || index >= static_cast<float>(clip_count) || index != std::floor(index)) {
      corner.fail(fmt::format("expected a clip index from 0 to {}, found {}", clip_count - 1, index));
    }
    triangle[next++] = static_cast<std::uint32_t>(index);
  }
  return triangle;
}

void read_options(const Field& field, BlendSpaceDesc& desc) {
  field.read("name", desc.name);
  field.read("normalize_axes", desc.normalize_axes);
  field.read("normalize", desc.normalize);
  if (const auto ties = field.find("ties")) desc.ties = static_cast<Ties>(ties->choice(ties_names));
  if (const auto parameters = field.find("parameters")) {
    const auto names = parameters->list(parameter_count(desc.algorithm), 2, "names");
    std::transform(names.begin(), names.end(), desc.parameters.begin(), [](const Field& name) { return name.text(); });
  }
  if (const auto axes = field.find("axes")) {
    const auto ranges = axes->list(0, 2, "axes");
    std::transform(ranges.begin(), ranges.end(), desc.axes.begin(), read_axis);
  }
  if (const auto triangles = field.find("triangles")) {
    for (const Field& triangle : triangles->list(0, max_triangles, "triangles", ErrorCode::limit_exceeded)) {
      desc.triangles.push_back(read_triangle(triangle, desc.clips.size()));
    }
  }
}

ClipEvent read_event(const Field& field) {
  field.allow_only(event_keys);
  return {field.required("name").text(), field.required("at").number()};
}

void read_playback(const Field& field, ClipDesc& clip) {
  field.read("sync", clip.sync);
  field.read("fade", clip.fade);
  if (const auto loop = field.find("loop")) clip.loop = static_cast<Loop>(loop->choice(loop_names));
  if (const auto velocity = field.find("velocity")) {
    const auto parts = velocity->list(2, 2, "numbers, to the right and ahead");
    clip.velocity = {parts[0].number(), parts[1].number()};
  }
  if (const auto events = field.find("events")) {
    for (const Field& event : events->list(0, max_clip_events, "events", ErrorCode::limit_exceeded)) {
      clip.events.push_back(read_event(event));
    }
  }
}

ClipDesc read_clip(const Field& field, Algorithm algorithm) {
  field.allow_only(clip_keys);
  ClipDesc clip;
  const bool direct = algorithm == Algorithm::direct;
  if (direct || field.find("parameter")) clip.parameter = field.required("parameter").text();
  if (has_positions(algorithm) || field.find("position")) {
    clip.position = read_position(field.required("position"), algorithm);
  }
  field.read("name", clip.name);
  field.read("duration", clip.duration);
  field.read("speed", clip.speed);
  field.read("offset", clip.offset);
  field.read("mirror", clip.mirror);
  read_playback(field, clip);
  return clip;
}

BlendSpaceDesc read_tree(const Field& field, std::size_t depth, std::size_t& leaves) {
  if (depth > max_tree_depth) {
    field.fail(fmt::format("more than the limit of {} nested spaces", max_tree_depth), ErrorCode::limit_exceeded);
  }
  // Before the keys: a newer file's unknown keys are no typing mistakes.
  if (const auto version = field.find("version")) check_version(*version);
  field.allow_only(space_keys);
  BlendSpaceDesc desc;
  desc.algorithm = read_algorithm(field.required("algorithm"));
  for (const Field& clip : field.required("clips").list(1, max_clips, "clips", ErrorCode::limit_exceeded)) {
    desc.clips.push_back(read_clip(clip, desc.algorithm));
    if (const auto nested = clip.find("space")) {
      desc.clips.back().space = std::make_shared<const BlendSpaceDesc>(read_tree(*nested, depth + 1, leaves));
    } else if (++leaves > max_leaves) {
      clip.fail(fmt::format("more than the limit of {} leaves", max_leaves), ErrorCode::limit_exceeded);
    }
  }
  read_options(field, desc);
  return desc;
}

BlendSpaceDesc read_file(LineReader lines) {
  const Json root = parse_json(lines.rest(max_space_file_bytes), lines.name());
  std::size_t leaves = 0;
  return read_tree(Field(root, lines.name(), ""), 1, leaves);
}

}  // namespace

Result<BlendSpaceDesc> read_space(const std::filesystem::path& path) {
  return as_result([&] { return read_file(LineReader::open(path, max_space_file_bytes)); });
}

Result<BlendSpaceDesc> parse_space(std::string_view text, std::string_view source_name) {
  return as_result([&] { return read_file(LineReader::from_memory(text, source_name, max_space_file_bytes)); });
}

}  // namespace crowdblend::io
