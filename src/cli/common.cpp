#include "src/cli/common.hpp"

#include <fmt/core.h>
#ifdef CROWDBLEND_CLI_WITH_TBB
#include <tbb/task_arena.h>
#endif

#include <filesystem>

#include "crowdblend/io/space_file.hpp"
#include "src/cli/commands.hpp"
#include "src/io/failure.hpp"
#include "src/io/output_file.hpp"

namespace crowdblend::cli {

BlendSpace load_space(const std::string& path) {
  return io::value_of(BlendSpace::build(io::value_of(io::read_space(path))), path + ": ");
}

std::string clip_label(const BlendSpace& space, std::size_t index) {
  const std::string& name = space.desc().clips[index].name;
  return name.empty() ? fmt::format("clip_{}", index) : name;
}

Kernel choose_kernel(const std::optional<std::string>& name, Algorithm algorithm) {
  if (!name) return {};
  const auto kernel = find_kernel(*name);
  if (!kernel) throw UsageError("--kernel: " + kernel.error().message);
  if (!kernel->supports(algorithm)) {
    throw UsageError(fmt::format("--kernel: {} does not have the {} algorithm; leave the option out to use {}", *name,
                                 to_string(algorithm), Kernel().name()));
  }
  return *kernel;
}

void with_threads([[maybe_unused]] int threads, const std::function<void()>& work) {
#ifdef CROWDBLEND_CLI_WITH_TBB
  if (threads > 0 && threads < tbb::this_task_arena::max_concurrency()) {
    tbb::task_arena(threads).execute(work);
    return;
  }
#endif
  work();
}

void refuse_to_overwrite(const std::string& input, const std::string& output) {
  std::error_code missing;
  if (input != "-" && output != "-" && std::filesystem::is_regular_file(output, missing) &&
      std::filesystem::equivalent(input, output, missing)) {
    throw UsageError(fmt::format("-o: {} is also an input; write to another file", output));
  }
}

void show(std::string_view text) {
  io::OutputFile out("-");
  out.write(text);
  out.commit();
}

}  // namespace crowdblend::cli
