// The checks that every description must pass, and the wording of build errors.
#pragma once

#include <string>

#include "crowdblend/description.hpp"
#include "crowdblend/result.hpp"

namespace crowdblend::detail {

/// Checks one space, and not those nested in it.
Result<Done> validate(const BlendSpaceDesc& desc);

/// Whether both bounds are within the coordinate limit, and min is below max.
bool is_valid_axis(const Axis& axis) noexcept;

/// `clip 2 ("walk")`, or `clip 2` if it has no name.
std::string clip_label(const BlendSpaceDesc& desc, std::size_t clip);

/// The shortest text that reads back as the same float.
std::string to_text(float value);
std::string to_text(Vec2 position);

/// An error that starts with the space's name, if it has one.
Error space_error(const BlendSpaceDesc& desc, const std::string& message, ErrorCode code = ErrorCode::invalid_space);

}  // namespace crowdblend::detail
