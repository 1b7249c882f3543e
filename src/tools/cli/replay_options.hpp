// Turns the text of `replay`'s options into settings. These throw UsageError.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "crowdblend/crowd.hpp"
#include "src/tools/cli/commands.hpp"
#include "src/tools/cli/replay_outputs.hpp"

namespace crowdblend::cli {

using NamePair = std::array<std::string, 2>;

/// Two different names with a comma between. `option` is for the message.
NamePair parse_names(std::string_view option, std::string_view text);

/// Every setting that does not depend on the tree.
CrowdDesc parse_crowd(const ReplayArgs& args, Shown shown);

}  // namespace crowdblend::cli
