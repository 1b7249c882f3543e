#include "src/io/unity/clips.hpp"

#include <charconv>
#include <string_view>
#include <vector>

#include "src/io/text/text.hpp"

namespace crowdblend::io::unity {
namespace {

/// The fields that both kinds of file have, under names of their own. Any may be absent.
struct ClipFields {
  const Yaml& loop_time;
  const Yaml& loop_blend;
  const Yaml& wrap_mode;
  const Yaml& cycle_offset;
  const Yaml& mirror;
};

/// The value of animationType and m_AnimationType for the animation system that came before controllers.
constexpr float legacy_type = 1;

/// Legacy clips have a wrap mode. Others have Loop Time or, before Unity 4.3, only Loop Pose.
Loop loop_of(const ClipFields& fields, bool is_legacy, const std::string& source) {
  const Yaml& flag = fields.loop_time ? fields.loop_time : fields.loop_blend;
  if (flag && !is_legacy) return number_in(flag, 0, source) != 0 ? Loop::repeat : Loop::once;
  const float wrap_mode = number_in(fields.wrap_mode, 2, source);
  if (wrap_mode == 4) return Loop::ping_pong;
  return wrap_mode == 2 ? Loop::repeat : Loop::once;
}

ClipSettings read_settings(const ClipFields& fields, bool is_legacy, bool has_events, const std::string& source) {
  const Loop loop = loop_of(fields, is_legacy, source);
  const float offset = loop == Loop::repeat ? number_in(fields.cycle_offset, 0, source) : 0;
  return {loop, offset, number_in(fields.mirror, 0, source) != 0, has_events};
}

ClipInModel read_model_clip(const Yaml& entry, const Yaml& importer, const std::string& source) {
  // Wrap mode 0 leaves the choice to the model.
  const Yaml& of_model = importer["animations"]["animationWrapMode"];
  const Yaml& wrap_mode = of_model && entry["wrapMode"].text == "0" ? of_model : entry["wrapMode"];
  const ClipFields fields{entry["loopTime"], entry["loopBlend"], wrap_mode, entry["cycleOffset"], entry["mirror"]};
  const bool is_legacy = number_in(importer["animationType"], 0, source) == legacy_type;
  ClipInModel clip{.name = entry["name"].text,
                   .settings = read_settings(fields, is_legacy, !entry["events"].items.empty(), source)};
  const auto first = parse_number<float>(entry["firstFrame"].text);
  const auto last = parse_number<float>(entry["lastFrame"].text);
  if (first && last && *last >= *first) clip.frames = *last - *first;
  return clip;
}

std::int64_t id_in(std::string_view text) {
  std::int64_t id = 0;
  std::from_chars(text.data(), text.data() + text.size(), id);
  return id;
}

/// Two generations of Unity have a table of ids and names. It keeps the names that clips once had, too.
std::map<std::int64_t, std::string> names_by_id(const Yaml& importer) {
  std::map<std::int64_t, std::string> names;
  for (const Yaml& entry : importer["fileIDToRecycleName"].items) names[id_in(entry.key)] = entry.text;
  for (const Yaml& entry : importer["internalIDToNameTable"].items) {
    names[id_in(entry["first"]["74"].text)] = entry["second"].text;
  }
  return names;
}

}  // namespace

ClipSettings settings_of(const Object& clip) {
  const Yaml& fields = clip.fields();
  const AssetFile& file = clip.file();
  const bool is_legacy =
      file.number(fields["m_Legacy"], 0) != 0 || file.number(fields["m_AnimationType"], 0) == legacy_type;
  return read_settings(
      {fields["m_LoopTime"], fields["m_LoopBlend"], fields["m_WrapMode"], fields["m_CycleOffset"], fields["m_Mirror"]},
      is_legacy, fields["m_Events"] && fields["m_Events"].text != "[]", file.name());
}

ModelClips::ModelClips(const Yaml& importer, const std::string& source) {
  const Yaml& list = importer["animations"]["clipAnimations"];
  std::map<std::string, ClipInModel> by_name;
  for (const Yaml& entry : list.items) {
    const ClipInModel clip = read_model_clip(entry, importer, source);
    by_name[clip.name] = clip;
    const std::int64_t id = id_in(entry["internalID"].text);
    if (id != 0) by_id_[id] = clip;
    // Later versions hash the name for an id, and need not write it down. With one clip there is no doubt.
    if (id == 0 && list.items.size() == 1) unlisted_ = {"", clip.frames, clip.settings};
  }
  // Where nobody has set up clips, Unity makes one of each take, and none of them loops.
  if (list && list.items.empty() && number_in(importer["animationType"], 0, source) != legacy_type)
    unlisted_.settings.loop = Loop::once;
  for (const auto& [id, name] : names_by_id(importer)) {
    const auto named = by_name.find(name);
    by_id_.try_emplace(id, named == by_name.end() ? unlisted_ : named->second).first->second.name = name;
  }
}

const ClipInModel& ModelClips::find(std::int64_t id) const {
  const auto found = by_id_.find(id);
  return found == by_id_.end() ? unlisted_ : found->second;
}

}  // namespace crowdblend::io::unity
