#include "src/io/unity/clips.hpp"

#include <bit>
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

// Values of animationType and m_AnimationType. Legacy is the animation system that came before controllers.
constexpr float legacy_type = 1;
constexpr float humanoid_type = 3;

/// Legacy clips have a wrap mode. Others have Loop Time or, before Unity 4.3, only Loop Pose.
Loop loop_of(const ClipFields& fields, bool is_legacy, const std::string& source) {
  const Yaml& flag = fields.loop_time ? fields.loop_time : fields.loop_blend;
  if (flag && !is_legacy) return number_in(flag, 0, source) != 0 ? Loop::repeat : Loop::once;
  const float wrap_mode = number_in(fields.wrap_mode, 2, source);
  if (wrap_mode == 4) return Loop::ping_pong;
  return wrap_mode == 2 ? Loop::repeat : Loop::once;
}

ClipSettings read_settings(const ClipFields& fields, bool is_legacy, bool has_events, const std::string& source) {
  return {loop_of(fields, is_legacy, source), number_in(fields.cycle_offset, 0, source),
          number_in(fields.mirror, 0, source) != 0, has_events};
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

/// XXH64 with a seed of 0.
std::uint64_t xxh64(std::string_view bytes) {
  constexpr std::uint64_t prime[] = {0x9E3779B185EBCA87, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9, 0x85EBCA77C2B2AE63,
                                     0x27D4EB2F165667C5};
  const auto mix = [&](std::uint64_t lane, std::uint64_t word) {
    return std::rotl(lane + word * prime[1], 31) * prime[0];
  };
  const std::size_t size = bytes.size();
  std::uint64_t hash = prime[4];
  if (size >= 32) {
    std::uint64_t lanes[] = {prime[0] + prime[1], prime[1], 0, 0 - prime[0]};
    while (bytes.size() >= 32) {
      for (std::uint64_t& lane : lanes) lane = mix(lane, take_little_endian(bytes, 8));
    }
    hash = std::rotl(lanes[0], 1) + std::rotl(lanes[1], 7) + std::rotl(lanes[2], 12) + std::rotl(lanes[3], 18);
    for (const std::uint64_t lane : lanes) hash = (hash ^ mix(0, lane)) * prime[0] + prime[3];
  }
  hash += size;
  while (bytes.size() >= 8) hash = std::rotl(hash ^ mix(0, take_little_endian(bytes, 8)), 27) * prime[0] + prime[3];
  if (bytes.size() >= 4) hash = std::rotl(hash ^ (take_little_endian(bytes, 4) * prime[0]), 23) * prime[1] + prime[2];
  for (const unsigned char byte : bytes) hash = std::rotl(hash ^ (byte * prime[4]), 11) * prime[0];
  hash = (hash ^ (hash >> 33)) * prime[1];
  hash = (hash ^ (hash >> 29)) * prime[2];
  return hash ^ (hash >> 32);
}

/// The id that later versions give a clip, and need not write down. `earlier` counts the clips with that name before
/// it.
std::int64_t hashed_id(const std::string& name, std::size_t earlier = 0) {
  return static_cast<std::int64_t>(xxh64("Type:AnimationClip->" + name + std::to_string(earlier)));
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

ModelClips::ModelClips(const Yaml& importer, const std::string& source, const std::function<Takes()>& read_takes) {
  const Yaml& list = importer["animations"]["clipAnimations"];
  const float rig = number_in(importer["animationType"], humanoid_type, source);
  unlisted_.settings.is_humanoid = rig == humanoid_type;
  std::map<std::string, ClipInModel> by_name;
  std::map<std::string, std::size_t> cuts_of_take;
  // With one clip there is no doubt which is meant, whatever the id.
  const auto add_unnumbered = [&](const ClipInModel& clip, const std::string& take, bool is_alone) {
    if (is_alone) {
      unlisted_ = {"", clip.frames, clip.seconds, clip.settings};
    } else {
      by_id_[hashed_id(take, cuts_of_take[take])] = clip;
      by_id_.try_emplace(hashed_id(clip.name), clip);
    }
  };
  for (const Yaml& entry : list.items) {
    ClipInModel& clip = by_name[entry["name"].text] = read_model_clip(entry, importer, source);
    clip.settings.is_humanoid = rig == humanoid_type;
    const std::int64_t id = id_in(entry["internalID"].text);
    if (id != 0) by_id_[id] = clip;
    if (id == 0) add_unnumbered(clip, entry["takeName"].text, list.items.size() == 1);
    ++cuts_of_take[entry["takeName"].text];
  }
  // Where nobody has set up clips, Unity makes one of each take, and none of them loops.
  if (list && list.items.empty()) {
    if (rig != legacy_type) unlisted_.settings.loop = Loop::once;
    const Takes takes = read_takes();
    for (const auto& [name, seconds] : takes) {
      by_name[name] = {.name = name, .seconds = seconds, .settings = unlisted_.settings};
      add_unnumbered(by_name[name], name, takes.size() == 1);
    }
  }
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
