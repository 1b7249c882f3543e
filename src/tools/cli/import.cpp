#include "crowdblend/io/import.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "crowdblend/io/space_file.hpp"
#include "src/io/text/distinct_names.hpp"
#include "src/io/text/failure.hpp"
#include "src/io/text/output_file.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"
#include "src/tools/cli/common.hpp"

namespace crowdblend::cli {
namespace {

namespace fs = std::filesystem;

/// Letters, digits and single underscores, so that it is one plain name on any file system.
std::string file_stem(std::string_view name) {
  constexpr std::size_t most_bytes = 100;
  std::string stem;
  for (const char c : io::printable(name, '_')) {
    const auto byte = static_cast<unsigned char>(c);
    if (stem.size() >= most_bytes && (byte & 0xC0) != 0x80) break;  // Not inside a UTF-8 character.
    if (byte >= 0x80 || std::isalnum(byte) != 0) {
      stem += c;
    } else if (!stem.empty() && stem.back() != '_') {
      stem += '_';
    }
  }
  if (stem.ends_with('_')) stem.pop_back();
  const std::string folded = io::fold_name(stem);
  const bool is_port = folded.size() == 4 && (folded.starts_with("com") || folded.starts_with("lpt")) &&
                       std::isdigit(folded[3] & 0x7F) != 0;
  const bool is_windows_device = is_port || folded == "con" || folded == "prn" || folded == "aux" || folded == "nul";
  return stem.empty() ? "tree" : is_windows_device ? stem + "_tree" : stem;
}

/// Files that appear in a folder all together, or not at all. An interruption waits until it is decided which.
class Batch {
 public:
  explicit Batch(fs::path folder) : folder_(std::move(folder)) { io::hold_interruptions(); }
  Batch(const Batch&) = delete;
  Batch& operator=(const Batch&) = delete;

  /// Allocates nothing, since a lack of memory may be why it runs.
  ~Batch() {
    for (const fs::path& file : drafted_) io::remove_file(file.c_str());
    if (!draft_.empty()) io::remove_folder(draft_.c_str());
    for (const fs::path& made : made_) io::remove_folder(made.c_str());
    io::release_interruptions();
  }

  void add(const fs::path& name, std::string_view text) {
    if (draft_.empty()) make_draft();
    const fs::file_status old = fs::symlink_status(folder_ / name);
    if (fs::is_directory(old)) fail(folder_ / name, "a folder is in the way");
    if (io::is_locked(folder_ / name)) fail(folder_ / name, "it is read-only, or open in another program");
    io::OutputFile file(drafted_.emplace_back(draft_ / name));
    file.write(text);
    file.commit(fs::exists(old) ? io::OutputFile::Wait::for_disk : io::OutputFile::Wait::no);
  }

  void commit() {
    for (const fs::path& file : drafted_) {
      const fs::path target = folder_ / file.filename();
      if (!io::replace_file(file, target)) fail(target, std::generic_category().message(errno));
    }
    drafted_.clear();
    made_.clear();
  }

 private:
  [[noreturn]] static void fail(const fs::path& path, std::string_view cause) {
    throw io::Failure(ErrorCode::io_failure, fmt::format("cannot write {}: {}", io::to_utf8(path), cause));
  }

  void make_draft() {
    std::error_code error;
    for (fs::path above = folder_; !above.empty() && !fs::exists(fs::symlink_status(above, error));
         above = above.parent_path()) {
      made_.push_back(above);
    }
    fs::create_directories(folder_, error);
    fs::path draft = io::temporary_path_in(folder_);
    if (!error && !fs::create_directory(draft, error) && !error) error = std::make_error_code(std::errc::file_exists);
    // The condition's text, since on Windows the code's own is in the user's code page.
    if (error) fail(folder_, error.default_error_condition().message());
    draft_ = std::move(draft);
  }

  fs::path folder_;
  /// A hidden folder inside it, and the files that wait there.
  fs::path draft_;
  std::vector<fs::path> drafted_;
  /// The folders that did not exist before, deepest first.
  std::vector<fs::path> made_;
};

std::size_t count_leaves(const BlendSpaceDesc& space) {
  std::size_t leaves = 0;
  for (const ClipDesc& clip : space.clips) leaves += clip.space ? count_leaves(*clip.space) : 1;
  return leaves;
}

std::string describe(const io::ImportedTree& tree, const fs::path& file) {
  const std::size_t leaves = count_leaves(tree.desc);
  std::string text =
      fmt::format("imported {}: {}, {} clip{} -> {}\n", io::printable(tree.desc.name), to_string(tree.desc.algorithm),
                  leaves, leaves == 1 ? "" : "s", io::printable(io::to_utf8(file)));
  if (tree.desc.algorithm == Algorithm::states) {
    for (std::size_t state = 0; state < tree.desc.clips.size(); ++state) {
      const ClipDesc& clip = tree.desc.clips[state];
      const bool is_empty = std::ranges::binary_search(tree.empty_states, state);
      text += fmt::format("  state {}: {}, fade {:g} s{}\n", state, io::printable(clip.name), clip.fade,
                          is_empty ? ", empty" : "");
    }
  }
  for (const std::string& note : tree.notes) text += fmt::format("  note: {}\n", io::printable(note));
  return text;
}

}  // namespace

void run_import(const ImportArgs& args) {
  if (args.folder.empty() || args.folder == "-") throw UsageError("-o: import writes several files, so give a folder");
  const SpaceArg file_arg{.path = args.file, .states = args.states};
  io::Imported imported = load_engine_file(file_arg);
  std::string report;
  std::size_t written = 0;
  {
    Batch batch(io::to_path(args.folder));
    // Folded, because some file systems ignore case.
    io::DistinctNames stems(io::DistinctNames::Style::underscore, io::DistinctNames::Match::folded);
    for (const io::ImportedTree& tree : imported.trees) {
      const Result<std::string> text = io::format_space(tree.desc);
      if (!text) {
        imported.skipped.push_back({tree.desc.name, text.error().message});
        continue;
      }
      const fs::path file = io::to_path(args.folder) / io::to_path(stems.take(file_stem(tree.desc.name)) + ".json");
      check_files(args.file, std::nullopt, io::to_utf8(file));
      batch.add(file.filename(), *text);
      report += describe(tree, file);
      ++written;
    }
    batch.commit();
  }
  for (const std::string& note : imported.notes) report += fmt::format("note: {}\n", io::printable(note));
  show(report + describe_skipped(imported));
  if (written == 0) refuse_treeless(file_arg);
}

}  // namespace crowdblend::cli
