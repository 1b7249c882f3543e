#include "src/io/gltf/container.hpp"

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <nlohmann/json.hpp>

#include "src/io/gltf/limits.hpp"
#include "src/io/text/line_reader.hpp"
#include "src/io/text/system.hpp"

namespace crowdblend::io::gltf_reader {
namespace {

constexpr std::size_t glb_header_bytes = 12;
constexpr std::size_t chunk_header_bytes = 8;

std::uint32_t word_at(std::string_view bytes, std::size_t offset) {
  std::uint32_t word = 0;
  for (std::size_t i = 4; i-- > 0;) word = word << 8 | static_cast<unsigned char>(bytes[offset + i]);
  return word;
}

struct Chunk {
  std::string_view type;
  std::string_view content;
};

Chunk take_chunk(std::string_view& rest, std::string_view which) {
  if (rest.size() < chunk_header_bytes) refuse("the file is cut short in the header of its {} chunk", which);
  const std::size_t length = word_at(rest, 0);
  const Chunk chunk{rest.substr(4, 4), rest.substr(chunk_header_bytes, length)};
  if (chunk.content.size() < length) {
    refuse("the {} chunk is cut short: it should have {} bytes, and has {}", which, length, chunk.content.size());
  }
  rest.remove_prefix(chunk_header_bytes + length);
  return chunk;
}

/// The chunks among `bytes`, which are the first of a .glb that has `file_size`.
std::string_view chunks_of(std::string_view bytes, std::uintmax_t file_size) {
  if (bytes.size() < glb_header_bytes) refuse("the file is cut short in its header");
  if (word_at(bytes, 4) != 2) refuse("this is version {} of binary glTF, and only 2 can be read", word_at(bytes, 4));
  const std::size_t length = word_at(bytes, 8);
  if (length > file_size) refuse("the file is cut short: it should have {} bytes, and has {}", length, file_size);
  if (length < glb_header_bytes) refuse("the header gives a length of {} bytes, which is less than its own", length);
  return bytes.substr(glb_header_bytes, length - glb_header_bytes);
}

Container split_chunks(std::string_view rest) {
  const Chunk first = take_chunk(rest, "first");
  if (first.type != "JSON") refuse("the first chunk is not JSON");
  Container container{std::string(first.content), std::nullopt};
  if (rest.empty()) return container;
  const Chunk second = take_chunk(rest, "second");
  if (second.type == std::string_view("BIN\0", 4)) container.binary = second.content;
  return container;
}

std::string read_start(const std::filesystem::path& path, std::uintmax_t count) {
  check_at_most(count, max_model_bytes, "bytes of JSON in a model");
  std::string bytes(count, '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(count)))
    throw Refusal(ErrorCode::io_failure, "the file cannot be opened");
  return bytes;
}

/// Before parsing, so that neither memory nor the stack can run out.
void check_json_size(std::string_view text) {
  std::size_t levels = 0;
  std::size_t values = 0;
  bool quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '"') quoted = !quoted;
    if (quoted) {
      if (c == '\\') ++i;
      continue;
    }
    const bool opens = c == '[' || c == '{';
    if (opens) check_at_most(++levels, max_json_levels, "levels of nested JSON");
    if (opens || c == ',') check_at_most(++values, max_json_values, "JSON values");
    if ((c == ']' || c == '}') && levels > 0) --levels;
  }
}

nlohmann::json parsed(std::string_view text) {
  check_json_size(text);
  try {
    return nlohmann::json::parse(text);
  } catch (const nlohmann::json::parse_error& error) {
    if (error.byte > text.size()) refuse("the JSON is cut short, after {} bytes", text.size());
    // The library's text is "[id] where - cause; last read: 'token'", and the token may be of any length.
    std::string_view cause = error.what();
    if (const auto dash = cause.find(" - "); dash != std::string_view::npos) cause.remove_prefix(dash + 3);
    const std::string_view before = text.substr(0, error.byte - 1);
    refuse("line {}, column {}: not valid JSON: {}", std::count(before.begin(), before.end(), '\n') + 1,
           before.size() - before.rfind('\n'), cause.substr(0, cause.find("; last read")));
  } catch (const nlohmann::json::out_of_range&) {
    refuse("a number in the JSON is too large");
  }
}

}  // namespace

Container split_container(std::string_view bytes, const std::string& source) {
  check_at_most(bytes.size(), max_model_bytes, "bytes in a model");
  if (bytes.starts_with("glTF")) return split_chunks(chunks_of(bytes, bytes.size()));
  if (is_lfs_pointer(bytes)) refuse("this is a Git LFS pointer, not the model; run `git lfs pull`");
  if (bytes.starts_with("Kaydara FBX") || bytes.starts_with("; FBX")) refuse("this is FBX; export it as glTF 2");
  std::string text = LineReader::from_memory(bytes, source, max_model_bytes).rest(max_model_bytes);
  if (trim(text).empty()) refuse("the file is empty");
  if (!trim(text).starts_with('{')) refuse("this is not glTF: it starts with {}", excerpt(trim(text)));
  return {std::move(text), std::nullopt};
}

std::string read_json_text(const std::filesystem::path& path) {
  constexpr std::uintmax_t head_bytes = glb_header_bytes + chunk_header_bytes;
  std::error_code failed;
  const std::uintmax_t size = std::filesystem::file_size(path, failed);
  if (failed) throw Refusal(ErrorCode::io_failure, failed.message());
  const std::string head = read_start(path, std::min(size, head_bytes));
  if (head.size() < head_bytes || !head.starts_with("glTF"))
    return split_container(read_start(path, size), to_utf8(path.filename())).json;
  const std::string start = read_start(path, std::min(size, head_bytes + word_at(head, glb_header_bytes)));
  return split_chunks(chunks_of(start, size)).json;
}

nlohmann::json parse_json_object(std::string_view text) {
  nlohmann::json document = parsed(text);
  if (!document.is_object()) refuse("this is not glTF: the JSON is not an object");
  return document;
}

}  // namespace crowdblend::io::gltf_reader
