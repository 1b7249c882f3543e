// What the tests of both engines' readers share.
#pragma once

#include <string>
#include <vector>

#include "crowdblend/io/import.hpp"
#include "crowdblend/io/space_file.hpp"
#include "tests/io/scratch.hpp"
#include "tests/support/refusal.hpp"

namespace cb = crowdblend;

using Names = std::vector<std::string>;

class Importing : public Scratch {
 public:
  cb::Result<cb::io::Imported> attempt(std::string_view name, std::string_view text) const {
    write(name, text);
    return cb::io::import_trees(path(name));
  }

  /// Also checks that each tree, written and read again, is the same.
  cb::io::Imported imported(std::string_view name, std::string_view text) const {
    const auto result = attempt(name, text);
    if (!result) FAIL(result.error().message);
    for (const cb::io::ImportedTree& tree : result->trees) {
      const std::string saved = *cb::io::format_space(tree.desc);
      CHECK(*cb::io::format_space(*cb::io::parse_space(saved)) == saved);
    }
    return *result;
  }

  cb::io::ImportedTree only_tree(std::string_view name, std::string_view text) const {
    const cb::io::Imported all = imported(name, text);
    INFO((all.skipped.empty() ? "" : all.skipped[0].reason));
    REQUIRE(all.trees.size() == 1);
    return all.trees[0];
  }

  /// The reasons for everything that was skipped, a line each.
  std::string reasons(std::string_view name, std::string_view text) const {
    std::string lines;
    for (const cb::io::SkippedTree& tree : imported(name, text).skipped) lines += tree.reason + "\n";
    return lines;
  }
};

inline Names clip_names(const cb::BlendSpaceDesc& space) {
  Names names;
  for (const cb::ClipDesc& clip : space.clips) names.push_back(clip.name);
  return names;
}

inline Names tree_names(const cb::io::Imported& imported) {
  Names names;
  for (const cb::io::ImportedTree& tree : imported.trees) names.push_back(tree.desc.name);
  return names;
}

inline std::string notes_of(const cb::io::ImportedTree& tree) {
  std::string lines;
  for (const std::string& note : tree.notes) lines += note + "\n";
  return lines;
}

inline std::string with_all(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}
