#include "src/io/text/output_file.hpp"

#include <fmt/format.h>

#include <atomic>
#include <cerrno>
#include <random>
#include <system_error>
#include <utility>

#include "src/io/text/failure.hpp"
#include "src/io/text/system.hpp"

namespace crowdblend::io {
namespace {

namespace fs = std::filesystem;

using NativeName = const fs::path::value_type*;

/// The file that an interruption removes.
std::atomic<NativeName> unfinished{nullptr};

void replace_unfinished(NativeName expected, NativeName path) { unfinished.compare_exchange_strong(expected, path); }

}  // namespace

OutputFile::OutputFile(const fs::path& path) : name_(path == "-" ? "<stdout>" : to_utf8(path)) {
  const Destination destination = path == "-" ? Destination::standard_output : destination_at(path);
  if (destination == Destination::standard_output) {
    file_ = as_binary(stdout);
  } else if (destination == Destination::device) {
    file_ = open_file(path, Access::write);
  } else if (destination != Destination::refused) {
    target_ = follow_links(path);
    create_temporary();
    if (destination == Destination::writable_file && file_ != nullptr) copy_permissions(target_, file_);
  }
  if (file_ == nullptr) fail();
}

void OutputFile::create_temporary() {
  temporary_ = temporary_path_in(target_.parent_path());
  replace_unfinished(nullptr, temporary_.c_str());
  file_ = open_file(temporary_, Access::create);
  if (file_ == nullptr) replace_unfinished(temporary_.c_str(), nullptr);
}

OutputFile::~OutputFile() {
  if (file_ != nullptr && file_ != stdout) std::fclose(file_);
  if (!temporary_.empty()) remove_file(temporary_.c_str());
  replace_unfinished(temporary_.c_str(), nullptr);
}

void OutputFile::fail() const {
  throw Failure(ErrorCode::io_failure,
                fmt::format("{}: cannot write: {}", name_, std::generic_category().message(errno)));
}

bool OutputFile::is_terminal() const { return io::is_terminal(file_); }

void OutputFile::write(std::string_view bytes) {
  if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) fail();
}

void OutputFile::commit(Wait wait) {
  if (std::fflush(file_) != 0) fail();
  if (temporary_.empty()) return;
  if (wait == Wait::for_disk && !flush_to_disk(file_)) fail();
  if (std::fclose(std::exchange(file_, nullptr)) != 0) fail();
  if (!replace_file(temporary_, target_)) fail();
  replace_unfinished(temporary_.c_str(), nullptr);
  temporary_.clear();
}

fs::path temporary_path_in(const fs::path& folder) {
  std::random_device random;
  return folder / to_path(fmt::format(".crowdblend-{:08x}{:08x}.tmp", random(), random()));
}

void remove_unfinished_output() noexcept {
  if (const NativeName path = unfinished.load()) remove_file(path);
}

}  // namespace crowdblend::io
