// A picture of one space; docs/command-line.md says how to read it.
#pragma once

#include <span>
#include <string>

#include "crowdblend/description.hpp"

namespace crowdblend::io {

/// A self-contained SVG. A nested space is drawn as one clip. `inputs` are valid, and drawn as dots.
/// The space is not `states`. Throws Failure if it is `direct` or does not build.
std::string plot_space(const BlendSpaceDesc& space, std::span<const Vec2> inputs);

}  // namespace crowdblend::io
