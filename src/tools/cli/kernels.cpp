// crowdblend kernels
#include <fmt/format.h>

#include "src/tools/cli/commands.hpp"
#include "src/tools/cli/common.hpp"

namespace crowdblend::cli {

void run_kernels() {
  for (const Kernel& kernel : kernels()) {
    const bool is_default = kernel.name() == Kernel().name();
    show(fmt::format("{:<13} {}{}\n", kernel.name(), kernel.summary(), is_default ? " (default)" : ""));
  }
}

}  // namespace crowdblend::cli
