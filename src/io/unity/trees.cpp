#include "src/io/unity/trees.hpp"

#include <fmt/format.h>

#include <cmath>

#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io::unity {
namespace {

Algorithm algorithm_of(const Object& tree) {
  constexpr Algorithm by_type[] = {Algorithm::linear, Algorithm::simple_directional, Algorithm::freeform_directional,
                                   Algorithm::freeform_cartesian, Algorithm::direct};
  const Yaml& type = tree.fields()["m_BlendType"];
  if (!type && !tree.fields()["m_BlendEvent"]) tree.fail("the tree has no m_BlendType; the file may be cut short");
  const std::int64_t number = tree.file().integer(type, 0);
  if (number < 0 || number >= std::ssize(by_type))
    tree.file().fail(type.line, fmt::format("m_BlendType {} is unknown", number));
  return by_type[number];
}

/// It depends only on the reference, so it stays the same when the tree is edited.
std::string stand_in_name(const Reference& reference) {
  constexpr std::int64_t main_clip_id = 7400000;
  const std::string_view guid =
      std::string_view(reference.guid).substr(0, is_utf8(reference.guid.substr(0, 8)) ? 8 : 0);
  const std::string name = fmt::format("{}_{}", names_a_tree(reference) ? "tree" : "clip", guid);
  if (guid.empty()) return name + std::to_string(reference.id);
  return reference.id == main_clip_id || names_a_tree(reference) ? name : fmt::format("{}_{}", name, reference.id);
}

bool has_equal_thresholds(const BlendSpaceDesc& space) {
  std::set<float> thresholds;
  for (const ClipDesc& clip : space.clips) {
    if (!std::isnan(clip.position.x) && !thresholds.insert(clip.position.x).second) return true;
  }
  return false;
}

}  // namespace

bool names_a_tree(const Reference& reference) { return reference.id / 100000 == static_cast<int>(Class::tree); }

void TreeConverter::declare(const Yaml& parameters) {
  declared_.emplace();
  for (const Yaml& entry : parameters.items) (*declared_)[entry["m_Name"].text] = entry["m_DefaultFloat"].text;
}

void TreeConverter::note_default(const std::string& parameter) {
  if (!declared_ || !declared_->contains(parameter)) return;
  const float value = parse_number<float>(declared_->at(parameter)).value_or(0);
  if (value != 0)
    collector_.note_about(fmt::format("defaults are not imported, and Unity's is {} for", value), parameter,
                          max_leaves);
}

void TreeConverter::reserve_names(const std::map<std::string, Motion>& states) {
  reserved_.clear();
  for (const auto& [name, motion] : states) reserved_[name] = overrides_.key_of(overrides_.played(motion));
}

BlendSpaceDesc TreeConverter::convert(const Object& tree, const Playing& playing) {
  BlendSpaceDesc space = read_space(tree, playing);
  if (space.clips.empty()) throw Failure(ErrorCode::invalid_space, "it is empty: no child has a motion");
  return space;
}

ClipDesc TreeConverter::convert_clip(const Motion& motion, const Playing& playing) {
  const auto [from, played] = overrides_.played(motion);
  ClipDesc clip;
  const bool duration_is_known = read_motion(played, project_.resolve(*from, played), playing, clip);
  collector_.count_leaf(clip, duration_is_known);
  return clip;
}

BlendSpaceDesc TreeConverter::read_space(const Object& tree, const Playing& playing) {
  seen_.insert(&tree);
  const Yaml& fields = tree.fields();
  BlendSpaceDesc space{.name = fields["m_Name"].text, .algorithm = algorithm_of(tree)};
  const Collector::Level level = collector_.enter_space(&tree, space.name);
  const std::string generation = fields["m_BlendParameter"] ? "m_BlendParameter" : "m_BlendEvent";
  if (space.algorithm == Algorithm::direct) {
    space.normalize = tree.file().integer(fields["m_NormalizedBlendValues"], 0) != 0;
    collector_.note("in Unity a direct tree's cycle is the weighted sum of its clips' lengths, and here their mean");
  } else {
    space.parameters[0] = parameter(fields[generation]);
    if (space.algorithm != Algorithm::linear) space.parameters[1] = parameter(fields[generation + "Y"]);
  }
  for (const Yaml& child : fields["m_Childs"].items) {
    collector_.step();
    if (auto clip = read_child(tree, child, space.algorithm, playing)) {
      space.clips.push_back(*std::move(clip));
    } else {
      collector_.note(fmt::format("children of {} without a motion are left out, as in Unity", excerpt(space.name)));
    }
  }
  // Only where it matters, since older releases cannot read a file that has it.
  if (space.algorithm == Algorithm::linear && has_equal_thresholds(space)) space.ties = Ties::split;
  return space;
}

std::optional<ClipDesc> TreeConverter::read_child(const Object& tree, const Yaml& child, Algorithm algorithm,
                                                  const Playing& playing) {
  const AssetFile& file = tree.file();
  const auto required = [&](const Yaml& map, std::string_view key) -> const Yaml& {
    if (!map[key]) file.fail(child.line, fmt::format("the child has no {}", key));
    return map[key];
  };
  const auto [from, motion] = overrides_.played({&file, file.reference(required(child, "m_Motion"))});
  const Target target = motion.id == 0 ? Target() : project_.resolve(*from, motion);
  if (motion.id == 0 || (motion.guid.empty() && target.object == nullptr)) return std::nullopt;

  // Unity saves a time scale for every child, but applies it only to a clip.
  const bool is_tree = target.object != nullptr ? target.object->kind() == Class::tree : names_a_tree(motion);
  ClipDesc clip{.speed = is_tree ? 1 : file.number(child["m_TimeScale"], 1)};
  if (algorithm == Algorithm::direct) {
    clip.parameter = parameter(child["m_DirectBlendParameter"]);
  } else if (algorithm == Algorithm::linear) {
    clip.position.x = file.number(required(child, "m_Threshold"), 0);
  } else {
    const Yaml& position = required(child, "m_Position");
    clip.position = {file.number(required(position, "x"), 0), file.number(required(position, "y"), 0)};
  }

  const Playing own = playing.with(file.number(child["m_CycleOffset"], 0), file.integer(child["m_Mirror"], 0) != 0);
  const bool duration_is_known = read_motion(motion, target, own, clip);
  if (clip.space) return clip;
  if (clip.name.empty()) {
    clip.name = stand_in_name(motion);
    collector_.note("some names are made from ids, because their assets are not in a Unity project around the file");
  }
  if (target.object == nullptr && is_tree) {
    collector_.note(fmt::format("the tree with guid {} could not be read, and is one leaf", excerpt(motion.guid)));
  }
  const bool is_empty_tree = is_tree && duration_is_known;  // It plays no clip, so it cannot be taken for one.
  if (!is_empty_tree) clip.name = leaf_name({from, motion}, clip.name);
  collector_.count_leaf(clip, duration_is_known);
  return clip;
}

std::string TreeConverter::leaf_name(const Motion& motion, const std::string& wanted) {
  const Overrides::Key key = overrides_.key_of(motion);
  std::string& name = given_[key];
  while (name.empty() || (reserved_.contains(name) && reserved_.at(name) != key)) name = names_.take(wanted);
  if (name == wanted) return name;
  const std::filesystem::path path = project_.path_of(key.first);
  const std::string file = to_utf8(path.parent_path().filename()) + '/' + to_utf8(path.filename());
  collector_.note_about(
      fmt::format("different clips have one name, so the one in {} is", path.empty() ? "this file" : excerpt(file)),
      name);
  return name;
}

/// Sets the name, and the nested space or the clip's duration and settings, as far as they are known. Returns whether
/// the duration is.
bool TreeConverter::read_motion(const Reference& reference, const Target& target, const Playing& playing,
                                ClipDesc& clip) {
  if (target.object == nullptr) {
    clip.name = target.clip.name;
    apply(target.clip.settings, playing, clip);
    if (!target.fault.empty()) collector_.note(target.fault);
    if (target.clip.frames) clip.duration = seconds_in_model(*target.clip.frames, reference.guid);
    if (target.clip.seconds) clip.duration = *target.clip.seconds;
    return target.clip.frames || target.clip.seconds;
  }
  const Object& motion = *target.object;
  if (motion.stripped()) {
    collector_.note("a stripped object has its content in a prefab, and is one leaf");
    apply({}, playing, clip);
    return false;
  }
  if (motion.kind() != Class::tree && motion.kind() != Class::clip)
    motion.fail("this is used as a motion, and is none");
  const Yaml& fields = motion.fields();
  clip.name = fields["m_Name"].text.empty() ? "unnamed" : fields["m_Name"].text;
  if (motion.kind() == Class::clip) {
    apply(settings_of(motion), playing, clip);
    clip.duration = motion.file().number(fields["m_StopTime"], 1) - motion.file().number(fields["m_StartTime"], 0);
    return static_cast<bool>(fields["m_StopTime"]);
  }
  BlendSpaceDesc nested = read_space(motion, playing);
  if (nested.clips.empty()) {
    collector_.note(fmt::format("the nested tree {} is empty, and is one leaf of duration 0", excerpt(clip.name)));
    clip.duration = 0;
  } else {
    clip.space = std::make_shared<BlendSpaceDesc>(std::move(nested));
  }
  return true;
}

float TreeConverter::seconds_in_model(float frames, const std::string& guid) {
  const Result<double>& rate = project_.rate_of_model(guid);
  if (!rate) {
    collector_.note_about(
        fmt::format("durations assume {} frames a second where the model {}:", assumed_model_fps, rate.error().message),
        to_utf8(project_.path_of(guid).filename()));
  }
  return frames / static_cast<float>(rate ? *rate : assumed_model_fps);
}

void TreeConverter::apply(const ClipSettings& settings, const Playing& playing, ClipDesc& clip) {
  const Playing total = playing.with(settings.offset, settings.mirror);
  clip.loop = settings.loop;
  clip.offset = settings.loop == Loop::repeat ? total.offset : 0;
  clip.mirror = settings.is_humanoid && total.mirror;
  if (settings.has_events) collector_.note_about("animation events are not imported, and Unity has some in", clip.name);
}

std::string TreeConverter::parameter(const Yaml& field) {
  collector_.step(field.text);
  if (declared_ && !declared_->contains(field.text)) {
    collector_.note(fmt::format("the controller does not declare the parameter {}", excerpt(field.text)));
  }
  note_default(field.text);
  return field.text.empty() ? "unnamed" : field.text;
}

}  // namespace crowdblend::io::unity
