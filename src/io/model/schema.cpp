#include "src/io/model/schema.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>
#include <string>

#include "src/io/gltf/container.hpp"
#include "src/io/gltf/limits.hpp"

namespace crowdblend::io::gltf_reader {
namespace {

using nlohmann::json;

enum class Kind { object, text, boolean, whole, number, numbers, index };

struct Rule {
  /// Steps between slashes: a member's name, "#" for each item of a list or "*end" for each member whose name ends
  /// so. A "!" after a name says that the member must be there if its object is.
  std::string_view path;
  Kind kind;
  /// The list that an index is into.
  std::string_view list{};
  /// How many numbers.
  std::size_t length = 0;
};

constexpr Rule schema_rules[] = {
    {"buffers/#/byteLength!", Kind::whole},
    {"buffers/#/uri", Kind::text},
    {"bufferViews/#/buffer!", Kind::index, "buffers"},
    {"bufferViews/#/byteLength!", Kind::whole},
    {"bufferViews/#/byteOffset", Kind::whole},
    {"bufferViews/#/byteStride", Kind::whole},
    {"accessors/#/bufferView", Kind::index, "bufferViews"},
    {"accessors/#/byteOffset", Kind::whole},
    {"accessors/#/componentType!", Kind::whole},
    {"accessors/#/count!", Kind::whole},
    {"accessors/#/type!", Kind::text},
    {"accessors/#/normalized", Kind::boolean},
    {"accessors/#/sparse/count!", Kind::whole},
    {"accessors/#/sparse/indices!/bufferView!", Kind::index, "bufferViews"},
    {"accessors/#/sparse/indices/byteOffset", Kind::whole},
    {"accessors/#/sparse/indices/componentType!", Kind::whole},
    {"accessors/#/sparse/values!/bufferView!", Kind::index, "bufferViews"},
    {"accessors/#/sparse/values/byteOffset", Kind::whole},
    {"meshes/#/primitives!/#/attributes!/*", Kind::index, "accessors"},
    {"meshes/#/primitives/#/indices", Kind::index, "accessors"},
    {"meshes/#/primitives/#/material", Kind::index, "materials"},
    {"meshes/#/primitives/#/mode", Kind::whole},
    {"meshes/#/primitives/#/targets/#/*", Kind::index, "accessors"},
    {"meshes/#/weights/#", Kind::number},
    {"nodes/#/children/#", Kind::index, "nodes"},
    {"nodes/#/mesh", Kind::index, "meshes"},
    {"nodes/#/skin", Kind::index, "skins"},
    {"nodes/#/camera", Kind::index, "cameras"},
    {"nodes/#/translation", Kind::numbers, {}, 3},
    {"nodes/#/rotation", Kind::numbers, {}, 4},
    {"nodes/#/scale", Kind::numbers, {}, 3},
    {"nodes/#/matrix", Kind::numbers, {}, 16},
    {"nodes/#/extensions/KHR_node_visibility/visible", Kind::boolean},
    {"scene", Kind::index, "scenes"},
    {"scenes/#/nodes/#", Kind::index, "nodes"},
    {"skins/#/joints!/#", Kind::index, "nodes"},
    {"skins/#/skeleton", Kind::index, "nodes"},
    {"skins/#/inverseBindMatrices", Kind::index, "accessors"},
    {"animations/#", Kind::object},
    {"images/#/bufferView", Kind::index, "bufferViews"},
    {"images/#/uri", Kind::text},
    {"images/#/name", Kind::text},
    {"images/#/mimeType", Kind::text},
    {"samplers/#", Kind::object},
    {"textures/#/sampler", Kind::index, "samplers"},
    {"textures/#/source", Kind::index, "images"},
    {"textures/#/extensions/*/source", Kind::index, "images"},
    {"materials/#/normalTexture/index!", Kind::index, "textures"},
    {"materials/#/occlusionTexture/index!", Kind::index, "textures"},
    {"materials/#/emissiveTexture/index!", Kind::index, "textures"},
    {"materials/#/emissiveFactor", Kind::numbers, {}, 3},
    {"materials/#/pbrMetallicRoughness/baseColorFactor", Kind::numbers, {}, 4},
    {"materials/#/pbrMetallicRoughness/baseColorTexture/index!", Kind::index, "textures"},
    {"materials/#/pbrMetallicRoughness/metallicRoughnessTexture/index!", Kind::index, "textures"},
    {"materials/#/extensions/*/*Texture/index!", Kind::index, "textures"},
};

/// For each item of "animations".
constexpr Rule animation_rules[] = {
    {"channels!/#/sampler!", Kind::whole},
    {"channels/#/target!/node", Kind::index, "nodes"},
    {"channels/#/target/path!", Kind::text},
    {"channels/#/target/extensions/KHR_animation_pointer/pointer!", Kind::text},
    {"samplers!/#/input!", Kind::index, "accessors"},
    {"samplers/#/output!", Kind::index, "accessors"},
    {"samplers/#/interpolation", Kind::text},
};

std::string shown(const json& value) { return excerpt(value.is_string() ? value.get<std::string>() : value.dump()); }

/// Applies one rule to every value that its path reaches.
class RuleCheck {
 public:
  explicit RuleCheck(const Rule& rule) : rule_(rule) {}

  void run(json& document) { run(document, document, {}); }

  /// From `start`, which messages call `place`.
  void run(const json& document, json& start, std::string place) {
    place_ = std::move(place);
    const auto list = document.find(rule_.list);
    if (list != document.end() && list->is_array()) list_size_ = list->size();
    follow(start, rule_.path);
  }

 private:
  void expect(bool holds, const json& value, std::string_view what) const {
    if (!holds) refuse("{} should be {}, and is {}", place_, what, shown(value));
  }

  void enter(json& value, std::string_view step, std::string_view rest) {
    const std::size_t before = place_.size();
    if (before > 0 && !step.starts_with('[')) place_ += '.';
    place_ += step;
    follow(value, rest);
    place_.resize(before);
  }

  void follow(json& value, std::string_view path) {
    if (path.empty()) return check(value);
    const std::string_view step = path.substr(0, path.find('/'));
    const std::string_view rest = path.substr(std::min(step.size() + 1, path.size()));
    if (step == "#") {
      expect(value.is_array(), value, "a list");
      for (std::size_t i = 0; i < value.size(); ++i) enter(value[i], '[' + std::to_string(i) + ']', rest);
      return;
    }
    expect(value.is_object(), value, "an object");
    if (!step.starts_with('*')) return follow_member(value, step, rest);
    for (auto member = value.begin(); member != value.end(); ++member) {
      if (member.key().ends_with(step.substr(1))) enter(*member, std::string_view(member.key()).substr(0, 60), rest);
    }
  }

  void follow_member(json& object, std::string_view name, std::string_view rest) {
    const bool required = name.ends_with('!');
    if (required) name.remove_suffix(1);
    const auto member = object.find(name);
    if (member != object.end()) return enter(*member, name, rest);
    if (required) refuse("{} has no \"{}\"", place_.empty() ? "this is not glTF: the JSON" : place_.c_str(), name);
  }

  void check_number(const json& value) const {
    expect(value.is_number() && std::abs(value.get<double>()) <= max_magnitude, value, "a number of at most 1e12");
  }

  /// Rewrites 4.0, which glTF allows and tinygltf does not, as 4.
  std::size_t whole(json& value) const {
    const double number = value.is_number() ? value.get<double>() : -1;
    expect(number >= 0 && number <= std::numeric_limits<int>::max() && number == std::floor(number), value,
           "a whole number from 0 to 2147483647");
    value = static_cast<std::size_t>(number);
    return static_cast<std::size_t>(number);
  }

  void check(json& value) const {
    switch (rule_.kind) {
      case Kind::object:
        return expect(value.is_object(), value, "an object");
      case Kind::text:
        return expect(value.is_string(), value, "text");
      case Kind::boolean:
        return expect(value.is_boolean(), value, "true or false");
      case Kind::number:
        return check_number(value);
      case Kind::numbers:
        expect(value.is_array() && value.size() == rule_.length, value, fmt::format("{} numbers", rule_.length));
        for (const json& item : value) check_number(item);
        return;
      case Kind::whole:
      case Kind::index:
        if (const std::size_t number = whole(value); rule_.kind == Kind::index && number >= list_size_) {
          refuse("{} is {}, which is out of range: \"{}\" has {}", place_, number, rule_.list, list_size_);
        }
    }
  }

  Rule rule_;
  std::size_t list_size_ = 0;
  std::string place_;
};

/// Materials, textures and lights do not change where a vertex is, and quantised vertices are ordinary accessors.
bool is_supported_extension(std::string_view name) {
  return name.starts_with("KHR_materials_") || name.starts_with("KHR_texture_") || name.starts_with("EXT_texture_") ||
         name == "KHR_lights_punctual" || name == "KHR_mesh_quantization" || name == "KHR_node_visibility" ||
         name == "KHR_animation_pointer";
}

void check_version_and_extensions(json& document) {
  RuleCheck({"asset!/version!", Kind::text}).run(document);
  const json& version = document["asset"]["version"];
  if (!version.get<std::string>().starts_with("2.")) refuse("this is glTF {}, and only 2 can be read", shown(version));
  RuleCheck({"extensionsRequired/#", Kind::text}).run(document);
  for (const json& name : document.value("extensionsRequired", json::array())) {
    if (is_supported_extension(name.get<std::string>())) continue;
    const bool is_compression = name.get<std::string>().ends_with("_compression");  // Draco or meshopt.
    refuse("the model requires the extension {}, which is not supported; {}", shown(name),
           is_compression ? "`gltf-transform copy IN.glb OUT.glb` converts it" : "export it without");
  }
}

void check_list_sizes(const json& document) {
  for (auto member = document.begin(); member != document.end(); ++member) {
    if (!member->is_array()) continue;
    const bool per_track = member.key() == "accessors" || member.key() == "bufferViews";
    check_at_most(member->size(), per_track ? max_accessors : max_list_items, "items in " + excerpt(member.key()));
  }
}

void check_animations(json& document, ClipFaults& faults) {
  if (!document.contains("animations")) return;
  json& animations = document["animations"];
  for (std::size_t i = 0; i < animations.size(); ++i) {
    try {
      for (const Rule& rule : animation_rules)
        RuleCheck(rule).run(document, animations[i], fmt::format("animations[{}]", i));
    } catch (const Refusal& refusal) {
      faults[i] = refusal.what();
      animations[i]["channels"] = json::array();
      animations[i]["samplers"] = json::array();
    }
  }
}

}  // namespace

json checked_document(std::string_view text, ClipFaults& faults) {
  json document = parse_json_object(text);
  check_version_and_extensions(document);
  check_list_sizes(document);
  for (const Rule& rule : schema_rules) RuleCheck(rule).run(document);
  check_animations(document, faults);
  return document;
}

}  // namespace crowdblend::io::gltf_reader
