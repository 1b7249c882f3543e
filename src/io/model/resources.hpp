// The bytes of a model, and of the buffers and images that it refers to.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace crowdblend::io::gltf_reader {

std::string read_model_bytes(const std::filesystem::path& path);

class Resources {
 public:
  /// `model_bytes` is the size of the model's own file, which counts towards the limit.
  Resources(std::optional<std::filesystem::path> folder, std::size_t model_bytes)
      : folder_(std::move(folder)), bytes_read_(model_bytes) {}

  /// The content of a data URI, or of a regular file in or below the folder. A Refusal starts with `place`.
  std::string load(std::string_view uri, const std::string& place);

 private:
  std::filesystem::path locate(std::string_view uri) const;

  std::optional<std::filesystem::path> folder_;
  std::size_t bytes_read_;
};

}  // namespace crowdblend::io::gltf_reader
