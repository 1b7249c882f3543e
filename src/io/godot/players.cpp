#include "src/io/godot/players.hpp"

#include <fmt/format.h>

#include "src/io/collector.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io::godot {
namespace {

/// What `read` gives, or the Failure that it throws. It runs only the first time for each key.
template <class Key, class T, class Read>
const T& read_once(std::map<Key, Result<T>>& known, const Key& key, Read read) {
  auto place = known.find(key);
  if (place == known.end()) place = known.emplace(key, as_result(read)).first;
  if (!place->second) throw Failure(place->second.error().code, place->second.error().message);
  return *place->second;
}

[[noreturn]] void fail_in_file(const Section& external, std::string_view cause) {
  throw Failure(ErrorCode::bad_data, fmt::format("they are in {}, which {}", shown_path(external), cause));
}

}  // namespace

std::optional<Animation> Players::find(const Section& tree, const std::string& name) {
  const auto found = as_result([&] { return find_in_player(player_of(tree), name); });
  if (!found) {
    collector_.note("some animations cannot be read: " + found.error().message);
    return std::nullopt;
  }
  if (!*found) collector_.note_about("these animations are in no library of the AnimationTree or its player:", name);
  return *found;
}

const Players::Player& Players::player_of(const Section& tree) {
  return *read_once(by_tree_, &tree, [&] {
    const std::string own_path = node_path(tree);
    const Value* setting = nodes_.at(own_path).find("anim_player");
    const std::string steps = setting != nullptr ? setting->string() : "";
    const std::optional<std::string> path = nodes_.follow(own_path, steps);
    if (path && *path != own_path) {
      const SceneNode node = nodes_.at(*path);
      if (!node.layers.empty() || node.origin != nullptr) return &player_at(*path);
    }
    const Player& own = player_at(own_path);
    if (!steps.empty() && own.libraries.empty())
      throw Failure(ErrorCode::not_found, fmt::format("the player {} is not in this scene", excerpt(steps)));
    return &own;
  });
}

const Players::Player& Players::player_at(const std::string& path) {
  return read_once(players_, path, [&] {
    const SceneNode node = nodes_.at(path);
    Player player{.model = node.origin};
    for (auto layer = node.layers.rbegin(); layer != node.layers.rend(); ++layer) {
      for (const auto& [key, value] : (*layer)->properties) {
        if (key == "libraries") {  // It replaces all that the node had.
          player = {};
          for (auto& [name, link] : value.entries()) player.libraries[std::move(name)] = link;
        } else if (key.starts_with("libraries/")) {
          player.libraries[key.substr(key.find('/') + 1)] = value;
        } else if (key.starts_with("anims/")) {
          player.animations[key.substr(key.find('/') + 1)] = value;
        }
      }
    }
    return player;
  });
}

std::optional<Animation> Players::find_in_player(const Player& player, std::string_view name) {
  if (const auto found = player.animations.find(name); found != player.animations.end())
    return read_linked(found->second);
  const std::size_t slash = name.find('/');
  const auto library = player.libraries.find(name.substr(0, slash == name.npos ? 0 : slash));
  if (library == player.libraries.end())
    return player.model != nullptr && slash == name.npos ? find_in_model(*player.model, name) : std::nullopt;
  const std::optional<Link> link = library->second.link();
  if (!link) return std::nullopt;
  return find_in_library(project_.resolve(library->second, *link), name.substr(slash + 1));
}

std::optional<Animation> Players::find_in_library(const Section& library, std::string_view name) {
  if (library.tag == "ext_resource") return find_in_model(library, name);
  const Links& links = read_once(libraries_, &library, [&] {
    const Value* data = library.find("_data");
    if (data == nullptr) return Links();
    const auto entries = data->entries();
    return Links(entries.begin(), entries.end());
  });
  const auto found = links.find(name);
  return found == links.end() ? std::nullopt : read_linked(found->second);
}

std::optional<Animation> Players::find_in_model(const Section& external, std::string_view name) {
  const auto path = as_result([&] { return project_.locate(external); });
  const std::string extension = extension_of(path ? *path : to_path(external.attribute("path")));
  if (extension == ".fbx" || extension == ".blend" || extension == ".dae")
    fail_in_file(external, "is not glTF; export it as .glb");
  if (!path || (extension != ".glb" && extension != ".gltf"))
    throw Failure(ErrorCode::bad_data, "they are in " + project_.fault_of(external));
  const auto read = [&] { return read_model_library(*path, external.file->is_godot_3()); };
  const auto library = as_result([&] { return &read_once(models_, *path, read); });
  if (!library) fail_in_file(external, "cannot be read: " + library.error().message);
  for (const std::string& doubt : (*library)->doubts) collector_.note(shown_path(external) + ' ' + doubt);
  const auto found = (*library)->animations.find(name);
  return found == (*library)->animations.end() ? std::nullopt : std::optional(found->second);
}

std::optional<Animation> Players::read_linked(const Value& link) {
  const std::optional<Link> target = link.link();
  if (!target) return std::nullopt;
  const Section& animation = project_.resolve(link, *target);
  if (animation.tag == "ext_resource") {
    // A library may have a binary file for each animation, and one note does for them all.
    const std::string extension = extension_of(to_path(animation.attribute("path")));
    const bool is_binary = extension == ".res" || extension == ".anim";
    throw Failure(ErrorCode::bad_data, is_binary
                                           ? "they are binary " + extension + " files; in Godot, save them as .tres"
                                           : "one is in " + project_.fault_of(animation));
  }
  const Value* mode = animation.find("loop_mode");
  return Animation{animation.number("length", 1), loop_of(mode != nullptr ? mode : animation.find("loop"))};
}

}  // namespace crowdblend::io::godot
