// Output that appears whole or not at all.
#pragma once

#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>

namespace crowdblend::io {

/// Writes beside the target and renames over it in commit(); without a commit the target stays as it was. Symbolic
/// links are followed and permissions kept. Standard output ("-"), devices and pipes are written directly.
/// Every fault throws a Failure.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  bool is_terminal() const;
  void write(std::string_view bytes);
  /// Waiting for the disk takes about a millisecond, and makes sure that a power cut leaves the old file or the new.
  enum class Wait { for_disk, no };
  /// Call once, last.
  void commit(Wait wait = Wait::for_disk);

 private:
  void create_temporary();
  [[noreturn]] void fail() const;

  std::string name_;
  std::filesystem::path target_;
  std::filesystem::path temporary_;  // Empty when writing directly, and after the rename.
  std::FILE* file_ = nullptr;
};

/// A hidden, random name in that folder.
std::filesystem::path temporary_path_in(const std::filesystem::path& folder);

/// Removes the temporary file of the oldest open OutputFile, for a program that ends without running destructors. Safe
/// in a signal handler.
void remove_unfinished_output() noexcept;

}  // namespace crowdblend::io
