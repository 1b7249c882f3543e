// Parses a model with tinygltf. Buffers and images are kept from that library and loaded here, so that it opens no file
// and decodes no image.
#include <tiny_gltf.h>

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

/// tinygltf refuses a channel without a node, which glTF says to ignore.
void mark_channels_without_nodes(json& document) {
  if (!document.contains("animations")) return;
  for (json& animation : document["animations"]) {
    for (json& channel : animation["channels"]) channel["target"].emplace("node", -1);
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

/// The index of a new view of a new buffer.
int add_view(std::string_view bytes, tinygltf::Model& file) {
  tinygltf::BufferView& view = file.bufferViews.emplace_back();
  view.buffer = static_cast<int>(file.buffers.size());
  view.byteLength = bytes.size();
  file.buffers.emplace_back().data.assign(bytes.begin(), bytes.end());
  return static_cast<int>(file.bufferViews.size()) - 1;
}

/// By the first bytes, as names and declared types are often wrong. Empty if they are of no known format.
std::string image_type(const tinygltf::BufferView& view, const tinygltf::Model& file) {
  const auto* data = reinterpret_cast<const char*>(file.buffers[view.buffer].data.data());
  const std::string_view bytes(data + view.byteOffset, view.byteLength);
  if (bytes.starts_with("\x89PNG")) return "image/png";
  if (bytes.starts_with("\xFF\xD8\xFF")) return "image/jpeg";
  if (bytes.starts_with("\xABKTX 20")) return "image/ktx2";
  if (bytes.size() < 12) return {};
  if (bytes.substr(8, 4) == "WEBP") return "image/webp";
  return bytes.substr(4, 8) == "ftypavif" ? "image/avif" : "";
}

void add_image(const json& entry, Resources& resources, tinygltf::Model& file) {
  const std::string place = fmt::format("images[{}]", file.images.size());
  if (entry.contains("uri") == entry.contains("bufferView"))
    refuse("{} needs one of \"uri\" and \"bufferView\"", place);
  tinygltf::Image& image = file.images.emplace_back();
  image.name = entry.value("name", "");
  image.bufferView =
      entry.contains("uri") ? add_view(resources.load(uri_of(entry), place), file) : entry.at("bufferView").get<int>();
  const tinygltf::BufferView& view = file.bufferViews[image.bufferView];
  if (view.byteLength == 0) refuse("{} is empty", place);
  image.mimeType = image_type(view, file);
  if (image.mimeType.empty()) image.mimeType = entry.value("mimeType", "");
  if (image.mimeType.empty()) refuse("{} is not PNG, JPEG, WebP, AVIF or KTX2, and has no \"mimeType\"", place);
}

}  // namespace

std::shared_ptr<const tinygltf::Model> parse_file(const Container& container, Resources& resources) {
  json document = checked_document(container.json);
  const json buffers = take_list(document, "buffers");
  const json images = take_list(document, "images");
  mark_channels_without_nodes(document);
  auto file = std::make_shared<tinygltf::Model>();
  parse_document(document, *file);
  for (const json& buffer : buffers) add_buffer(buffer, container, resources, *file);
  check_views(*file);
  for (const json& image : images) add_image(image, resources, *file);
  return file;
}

}  // namespace crowdblend::io::gltf_reader
