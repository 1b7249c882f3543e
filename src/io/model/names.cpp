#include "src/io/model/names.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/io/text/failure.hpp"

namespace crowdblend::io {
namespace model_names {
namespace {

constexpr std::string_view exporters_words[] = {"action", "anim",     "animation", "armature", "base",   "clip",  "com",
                                                "cycle",  "default",  "layer",     "loop",     "mixamo", "nla",   "rig",
                                                "scene",  "skeleton", "stack",     "take",     "track",  "unreal"};

bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }
bool is_lower(char c) { return c >= 'a' && c <= 'z'; }
/// The bytes of letters outside ASCII are all 128 or more.
bool is_letter(char c) { return is_upper(c) || is_lower(c) || static_cast<unsigned char>(c) >= 128; }

/// Whether a capital starts a word here, as in "WalkBack" and "TPose".
bool starts_word(std::string_view name, std::size_t i) {
  return i > 0 && is_upper(name[i]) && (is_lower(name[i - 1]) || (i + 1 < name.size() && is_lower(name[i + 1])));
}

/// In lower case. Some may be empty.
std::vector<std::string> words_of(std::string_view name) {
  std::vector<std::string> words(1);
  for (std::size_t i = 0; i < name.size(); ++i) {
    if (!is_letter(name[i]) || starts_word(name, i)) words.emplace_back();
    if (is_letter(name[i])) words.back() += name[i];
  }
  for (std::string& word : words) word = fold_name(word);
  return words;
}

/// Whether `name` is all of `full` or a piece of it between bars and colons, whatever the case.
bool is_short_for(std::string_view name, std::string_view full) {
  const std::string folded = fold_name(name);
  const auto is_wanted = [&](std::string_view piece) { return !folded.empty() && fold_name(piece) == folded; };
  if (is_wanted(full)) return true;
  for (std::size_t end = 0; (end = full.find_first_of("|:")) != std::string_view::npos; full.remove_prefix(end + 1)) {
    if (is_wanted(full.substr(0, end))) return true;
  }
  return is_wanted(full);
}

/// The indices of the items that have exactly this name, or else of those that it is short for.
template <class Item>
std::vector<std::size_t> matches_of(std::string_view name, const std::vector<Item>& items) {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> loose;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (items[i].name == name) exact.push_back(i);
    if (exact.empty() && is_short_for(name, items[i].name)) loose.push_back(i);
  }
  return exact.empty() ? loose : exact;
}

template <class Item>
std::string suggestion(std::string_view name, const std::vector<Item>& items) {
  std::vector<std::string_view> names;
  names.reserve(items.size());
  for (const Item& item : items) names.emplace_back(item.name);
  return "did you mean " + excerpt(nearest_name(name, names)) + '?';
}

/// Rigs name their joints in so many ways that the nearest name is often the wrong joint.
std::string joint_list(const ModelData& model) {
  constexpr std::size_t most_bytes = 2000;
  std::string list;
  for (const Joint& joint : model.joints) {
    if (list.size() > most_bytes) return list + " and more";
    list += (list.empty() ? "The joints are " : ", ") + joint_label(joint);
  }
  return list;
}

}  // namespace
}  // namespace model_names

std::size_t find_clip(const ModelData& model, std::string_view name) {
  const std::vector<std::size_t> found = model_names::matches_of(name, model.clips);
  if (found.size() == 1) return found[0];
  const auto fail = [&](const std::string& cause) {
    return Failure(ErrorCode::not_found, model.source + ": " + cause);
  };
  if (!found.empty()) {
    throw fail(fmt::format("{} could be {} or {}; give the whole name", excerpt(name),
                           excerpt(model.clips[found[0]].name), excerpt(model.clips[found[1]].name)));
  }
  if (const auto bad = model_names::matches_of(name, model.bad_clips); !bad.empty())
    throw fail(fmt::format("the clip {} cannot be read: {}", excerpt(name), model.bad_clips[bad[0]].fault));
  throw fail(
      fmt::format("there is no clip {}; {}", excerpt(name),
                  model.clips.empty() ? "the model has no animations" : model_names::suggestion(name, model.clips)));
}

std::size_t find_joint(const ModelData& model, std::string_view name) {
  const std::vector<std::size_t> found = model_names::matches_of(name, model.joints);
  if (found.size() == 1) return found[0];
  for (std::size_t joint = 0; joint < model.joints.size(); ++joint) {
    if (name == fmt::format("#{}", model.joints[joint].node)) return joint;
  }
  const std::string cause =
      found.empty() ? fmt::format("no joint is named {}; {} {}", excerpt(name),
                                  model_names::suggestion(name, model.joints), model_names::joint_list(model))
                    : fmt::format("several joints are named {}; give a node's index, as in #{}", excerpt(name),
                                  model.joints[found[0]].node);
  throw Failure(ErrorCode::not_found, model.source + ": " + cause);
}

std::string joint_label(const Joint& joint) {
  return joint.name.empty() ? fmt::format("#{}", joint.node) : printable(joint.name);
}

int side_of(std::string_view name) {
  const std::vector<std::string> words = model_names::words_of(name);
  const auto has = [&](std::string_view word) { return std::ranges::count(words, word) > 0; };
  return (has("left") || has("l") ? 1 : 0) - (has("right") || has("r") ? 1 : 0);
}

std::vector<std::string> telling_words(std::string_view name) {
  std::vector<std::string> words = model_names::words_of(name);
  std::erase_if(words, [](const std::string& word) {
    return word.size() < 2 || std::ranges::count(model_names::exporters_words, word) > 0;
  });
  return words;
}

}  // namespace crowdblend::io
