#include "src/io/model/resources.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <fstream>
#include <system_error>

#include "src/io/gltf/container.hpp"
#include "src/io/gltf/limits.hpp"
#include "src/io/text/system.hpp"

namespace crowdblend::io::gltf_reader {
namespace {

[[noreturn]] void cannot_read(std::error_code cause) {
  throw Refusal(ErrorCode::io_failure, "cannot be read: " + cause.message());
}

std::string read_within_limit(const std::filesystem::path& path, std::size_t bytes_before) {
  constexpr std::string_view what = "bytes in a model with its buffers and images";
  std::error_code unknown_size;  // As for a pipe.
  const auto size = std::filesystem::file_size(path, unknown_size);
  if (!unknown_size) check_at_most(bytes_before + size, max_model_bytes, what);
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  std::array<char, 1 << 14> block{};
  while (file) {
    file.read(block.data(), block.size());
    bytes.append(block.data(), static_cast<std::size_t>(file.gcount()));
    check_at_most(bytes_before + bytes.size(), max_model_bytes, what);
  }
  if (!file.eof()) cannot_read({errno, std::generic_category()});
  return bytes;
}

/// A % without two hexadecimal digits stays, as some exporters escape nothing.
std::string percent_decoded(std::string_view text) {
  std::string decoded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    unsigned byte = 0;
    const char* at = text.data() + i;
    const bool escaped = *at == '%' && i + 2 < text.size() && std::from_chars(at + 1, at + 3, byte, 16).ptr == at + 3;
    decoded += escaped ? static_cast<char>(byte) : *at;
    if (escaped) i += 2;
  }
  return decoded;
}

int base64_digit(char c) {
  if (c >= 'A' && c <= 'Z') return c - 'A';
  if (c >= 'a' && c <= 'z') return c - 'a' + 26;
  if (c >= '0' && c <= '9') return c - '0' + 52;
  if (c == '+' || c == '/') return c == '+' ? 62 : 63;
  refuse("has {}, which is not base64", excerpt({&c, 1}));
}

std::string base64_decoded(std::string_view text) {
  std::string bytes;
  unsigned bits = 0;
  int held = 0;
  for (const char c : text.substr(0, text.find_last_not_of("=\r\n ") + 1)) {
    if (c == '\n' || c == '\r' || c == ' ') continue;
    bits = bits << 6 | static_cast<unsigned>(base64_digit(c));
    held += 6;
    if (held < 8) continue;
    held -= 8;
    bytes += static_cast<char>(bits >> held);
  }
  return bytes;
}

std::string inline_bytes(std::string_view uri) {
  const std::size_t comma = uri.find(',');
  if (comma == std::string_view::npos) refuse("has no comma before its data");
  const std::string data = percent_decoded(uri.substr(comma + 1));
  return uri.substr(0, comma).ends_with(";base64") ? base64_decoded(data) : data;
}

bool climbs_out(const std::filesystem::path& relative) { return relative.empty() || *relative.begin() == ".."; }

}  // namespace

std::string read_model_bytes(const std::filesystem::path& path) { return read_within_limit(path, 0); }

std::filesystem::path Resources::locate(std::string_view uri) const {
  constexpr std::string_view rule = "buffers and images are read only from the model's folder, or inline";
  std::string name = percent_decoded(uri);
  std::replace(name.begin(), name.end(), '\\', '/');  // Some exporters on Windows write these.
  if (name.empty() || name.find('\0') != std::string::npos) refuse("is not the name of a file");
  if (name.starts_with('/') || uri.find(':') < uri.find('/')) refuse("is a URL or an absolute path; {}", rule);
  // By the name first, so that no error tells what exists outside the folder.
  const std::filesystem::path relative = to_path(name).lexically_normal();
  if (relative.has_root_path() || climbs_out(relative)) refuse("is outside the model's folder; {}", rule);
  if (!folder_) refuse("is not inline, and the model has no folder");

  std::error_code error;
  const std::filesystem::path folder = real_path(*folder_, error);
  if (error) cannot_read(error);
  std::filesystem::path path = real_path(folder / relative, error);
  if (error) cannot_read(error);
  if (climbs_out(path.lexically_relative(folder))) refuse("is a link to outside the model's folder; {}", rule);
  if (!std::filesystem::is_regular_file(path, error)) refuse("is not a regular file");
  return path;
}

std::string Resources::load(std::string_view uri, const std::string& place) {
  try {
    if (uri.starts_with("data:")) return inline_bytes(uri);
    std::string bytes = read_within_limit(locate(uri), bytes_read_);
    bytes_read_ += bytes.size();
    if (is_lfs_pointer(bytes)) refuse("is a Git LFS pointer; run `git lfs pull`");
    return bytes;
  } catch (const Refusal& refusal) {
    const ErrorCode code = refusal.error().code;
    const std::string_view verb = code == ErrorCode::limit_exceeded ? "makes " : "";
    throw Refusal(code, fmt::format("{}: {} {}{}", place, excerpt(uri), verb, refusal.what()));
  }
}

}  // namespace crowdblend::io::gltf_reader
