// Parses a model with tinygltf. Buffers and images are kept from that library and loaded here, so that it opens no file
// and decodes no image.
#include <tiny_gltf.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "src/io/gltf/limits.hpp"
#include "src/io/model/resources.hpp"
#include "src/io/model/schema.hpp"
#include "src/io/model/steps.hpp"

namespace crowdblend::io::gltf_reader {
namespace {

using nlohmann::json;

json take_list(json& document, const char* name) {
  json list = document.contains(name) ? std::move(document[name]) : json::array();
  document.erase(name);
  return list;
}

/// Rewrites a KHR_animation_pointer such as "/nodes/4/rotation" as an ordinary target.
void resolve_pointer(json& target, std::size_t nodes) {
  constexpr std::string_view start = "/nodes/";
  const std::string pointer =
      target.value(json::json_pointer("/extensions/KHR_animation_pointer/pointer"), std::string());
  target.erase("extensions");
  if (!pointer.starts_with(start)) return;
  std::size_t node = nodes;
  const char* end = pointer.data() + pointer.size();
  const std::string path(std::from_chars(pointer.data() + start.size(), end, node).ptr, end);
  if (node < nodes && (path == "/translation" || path == "/rotation" || path == "/scale"))
    target = {{"node", node}, {"path", path.substr(1)}};
}

/// tinygltf refuses a channel without a node, which glTF says to ignore.
void give_channels_nodes(json& document) {
  if (!document.contains("animations")) return;
  const std::size_t nodes = document.contains("nodes") ? document["nodes"].size() : 0;
  for (json& animation : document["animations"]) {
    for (json& channel : animation["channels"]) {
      resolve_pointer(channel["target"], nodes);
      channel["target"].emplace("node", -1);
    }
  }
}

void parse_document(const json& document, tinygltf::Model& file) {
  const std::string text = document.dump();
  std::string error;
  std::string warning;
  if (tinygltf::TinyGLTF().LoadASCIIFromString(&file, &error, &warning, text.data(), static_cast<unsigned>(text.size()),
                                               "")) {
    return;
  }
  // Earlier lines are about what the library let pass.
  const std::string_view lines = trim(error);
  refuse("not valid glTF: {}", lines.substr(lines.rfind('\n') + 1, 200));
}

const std::string& uri_of(const json& entry) { return entry.at("uri").get_ref<const std::string&>(); }

void add_buffer(const json& entry, const Container& container, Resources& resources, tinygltf::Model& file) {
  const std::string place = fmt::format("buffers[{}]", file.buffers.size());
  std::string loaded;
  std::string_view bytes;
  if (entry.contains("uri")) {
    loaded = resources.load(uri_of(entry), place);
    bytes = loaded;
  } else if (file.buffers.empty() && container.binary) {
    bytes = *container.binary;
  } else {
    refuse("{} has no \"uri\", and no binary chunk holds it", place);
  }
  const auto length = entry.at("byteLength").get<std::size_t>();
  if (bytes.size() < length) {
    refuse("{}: {} is cut short: it should have {} bytes, and has {}", place,
           entry.contains("uri") ? excerpt(uri_of(entry)) : "the binary chunk", length, bytes.size());
  }
  file.buffers.emplace_back().data.assign(bytes.begin(), bytes.begin() + length);
}

void check_views(const tinygltf::Model& file) {
  for (std::size_t i = 0; i < file.bufferViews.size(); ++i) {
    const tinygltf::BufferView& view = file.bufferViews[i];
    const std::size_t size = file.buffers[view.buffer].data.size();
    if (view.byteOffset + view.byteLength <= size) continue;
    refuse("bufferViews[{}] is out of range: it ends at byte {} of buffers[{}], which has {}", i,
           view.byteOffset + view.byteLength, view.buffer, size);
  }
}

template <class Item>
void check_names(const std::vector<Item>& items, std::string_view list) {
  const auto longest = std::ranges::max_element(items, {}, [](const Item& item) { return item.name.size(); });
  if (longest == items.end()) return;
  check_at_most(longest->name.size(), max_name_bytes,
                fmt::format("bytes in {}[{}].name", list, longest - items.begin()));
}

void add_image(const json& entry, tinygltf::Model& file) {
  if (entry.contains("uri") == entry.contains("bufferView"))
    refuse("images[{}] needs one of \"uri\" and \"bufferView\"", file.images.size());
  tinygltf::Image& image = file.images.emplace_back();
  image.name = entry.value("name", "");
  image.uri = entry.value("uri", "");
  image.bufferView = entry.value("bufferView", -1);
  image.mimeType = entry.value("mimeType", "");
}

/// By the first bytes, as names and declared types are often wrong. `declared` if they are of no known format.
std::string image_type(std::string_view bytes, const std::string& declared) {
  if (bytes.starts_with("\x89PNG")) return "image/png";
  if (bytes.starts_with("\xFF\xD8\xFF")) return "image/jpeg";
  if (bytes.starts_with("\xABKTX 20")) return "image/ktx2";
  if (bytes.size() < 12) return declared;
  if (bytes.substr(8, 4) == "WEBP") return "image/webp";
  return bytes.substr(4, 8) == "ftypavif" ? "image/avif" : declared;
}

std::string bytes_of(const tinygltf::BufferView& view, const tinygltf::Model& file) {
  return {reinterpret_cast<const char*>(file.buffers[view.buffer].data.data()) + view.byteOffset, view.byteLength};
}

}  // namespace

std::shared_ptr<const tinygltf::Model> parse_file(const Container& container, Resources& resources,
                                                  ClipFaults& faults) {
  json document = checked_document(container.json, faults);
  const json buffers = take_list(document, "buffers");
  const json images = take_list(document, "images");
  give_channels_nodes(document);
  auto file = std::make_shared<tinygltf::Model>();
  parse_document(document, *file);
  check_names(file->nodes, "nodes");
  check_names(file->meshes, "meshes");
  check_names(file->animations, "animations");
  for (const json& buffer : buffers) add_buffer(buffer, container, resources, *file);
  check_views(*file);
  for (const json& image : images) add_image(image, *file);
  return file;
}

std::vector<EncodedImage> load_images(const tinygltf::Model& file, Resources& resources) {
  std::vector<EncodedImage> images;
  std::size_t total = 0;
  for (const tinygltf::Image& image : file.images) {
    const std::string place = fmt::format("images[{}]", images.size());
    std::string bytes =
        image.bufferView < 0 ? resources.load(image.uri, place) : bytes_of(file.bufferViews[image.bufferView], file);
    check_at_most(total += bytes.size(), max_model_bytes, "bytes in a model's images");
    if (bytes.empty()) refuse("{} is empty", place);
    std::string type = image_type(bytes, image.mimeType);
    if (type.empty()) refuse("{} is not PNG, JPEG, WebP, AVIF or KTX2, and has no \"mimeType\"", place);
    images.push_back({std::move(bytes), std::move(type)});
  }
  return images;
}

}  // namespace crowdblend::io::gltf_reader
