// The frame rate and the takes of an FBX model, binary or text. Meshes and curves are never held in memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <istream>
#include <map>
#include <string>
#include <string_view>

namespace crowdblend::io::unity {

/// Of a text file: how much is searched for the rate at its start, and in FBX 6 at its end.
inline constexpr std::size_t max_fbx_text_bytes = std::size_t{1} << 20;
/// Of a binary file: how many records are stepped over or read.
inline constexpr std::size_t max_fbx_records = 10'000;

/// Takes a number of up to 8 bytes off the front of `bytes`. Throws Failure if there are fewer than `width`.
std::uint64_t take_little_endian(std::string_view& bytes, std::size_t width);

/// Frames a second, in [0.001, 1e6]. `model` must be able to seek. Throws Failure with a cause that completes
/// "the model ...", and names no file, so that models with one cause can be listed together.
double read_fbx_frame_rate(std::istream& model);

/// The seconds of each take, by its name.
using Takes = std::map<std::string, float>;
/// Throws as read_fbx_frame_rate() does. A take that states no length is left out.
Takes read_fbx_takes(std::istream& model);

}  // namespace crowdblend::io::unity
