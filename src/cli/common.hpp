// What the commands share.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "crowdblend/crowdblend.hpp"

namespace crowdblend::cli {

/// Reads and builds a SPACE argument. Every command loads through this.
BlendSpace load_space(const std::string& path);

/// The clip's name, or "clip_3" for the clip at index 3 if it has none.
std::string clip_label(const BlendSpace& space, std::size_t index);

/// The named kernel or the default; a UsageError if this CPU has none of that name for the algorithm.
Kernel choose_kernel(const std::optional<std::string>& name, Algorithm algorithm);

/// Runs `work` so that its parallel calls use at most `threads` threads; 0 means every core.
void with_threads(int threads, const std::function<void()>& work);

/// A UsageError if writing `output` would replace `input`.
void refuse_to_overwrite(const std::string& input, const std::string& output);

/// Writes to standard output at once, and throws if that fails.
void show(std::string_view text);

}  // namespace crowdblend::cli
