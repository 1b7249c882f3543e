// The most that a model may hold, and how one is refused.
#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <string_view>
#include <utility>

#include "src/io/text/failure.hpp"

namespace crowdblend::io::gltf_reader {

/// The file and all that it refers to, together.
inline constexpr std::size_t max_model_bytes = std::size_t{512} << 20;
inline constexpr std::size_t max_json_levels = 64;
inline constexpr std::size_t max_json_values = 4'000'000;
/// Of accessors, and of buffer views. An exporter writes one of each for every track.
inline constexpr std::size_t max_accessors = 250'000;
/// Of nodes, animations, materials and each other list at the top of the file.
inline constexpr std::size_t max_list_items = 65'536;
/// The keys, vertices or indices of one accessor. A float holds every index below this exactly.
inline constexpr std::size_t max_elements = std::size_t{1} << 24;
/// Counted at each use, since a small file can use one large accessor many times.
inline constexpr std::size_t max_decoded_numbers = std::size_t{1} << 26;
/// Of a node, a mesh or an animation, whose name is copied for each use.
inline constexpr std::size_t max_name_bytes = 1024;
/// Of JOINTS_n, with four joints each. Every sample of a clip skins a vertex by all of them.
inline constexpr std::size_t max_joint_sets = 16;
/// Of a time, a coordinate or a scale, so that what is interpolated from them fits a float.
inline constexpr double max_magnitude = 1e12;

/// A Failure that does not name the file yet.
class Refusal : public Failure {
 public:
  using Failure::Failure;
};

template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> format, Args&&... args) {
  throw Refusal(ErrorCode::bad_data, fmt::format(format, std::forward<Args>(args)...));
}

inline void check_at_most(std::size_t count, std::size_t limit, std::string_view what) {
  if (count > limit) throw Refusal(ErrorCode::limit_exceeded, fmt::format("more than the limit of {} {}", limit, what));
}

}  // namespace crowdblend::io::gltf_reader
