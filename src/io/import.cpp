#include "crowdblend/io/import.hpp"

#include <fmt/format.h>

#include "crowdblend/blend_tree.hpp"
#include "src/io/collector.hpp"
#include "src/io/engines.hpp"
#include "src/io/text/distinct_names.hpp"
#include "src/io/text/line_reader.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io {
namespace {

/// The first line that is neither blank nor a comment, among the first few. Empty if the file is not text.
std::string first_line(const std::filesystem::path& path) {
  try {
    LineReader lines = LineReader::open(path);
    for (auto line = lines.next(); line && lines.line_number() <= 100; line = lines.next()) {
      const std::string_view text = trim(*line);
      if (!text.empty() && text[0] != ';' && text[0] != '#') return std::string(text);
    }
  } catch (const Failure&) {  // The file's own reader will say what is wrong with it.
    return "";
  }
  return "";
}

Imported read_engine_file(const std::filesystem::path& path, Grouping grouping) {
  const Engine engine = engine_of(path);
  LineReader lines = LineReader::open(path, max_engine_file_bytes);  // A mesh in a scene is one line.
  std::error_code unknown;
  if (engine != Engine::none && std::filesystem::file_size(path, unknown) > max_engine_file_bytes) {
    throw Failure(ErrorCode::limit_exceeded, fmt::format("{}: the file is larger than the limit of {} bytes",
                                                         lines.name(), max_engine_file_bytes));
  }
  if (engine == Engine::unity) return read_unity(std::move(lines), path, grouping);
  if (engine == Engine::godot) return read_godot(std::move(lines), path, grouping);
  throw Failure(ErrorCode::bad_data, to_utf8(path) + ": not a Unity controller or .asset, nor a Godot .tscn or .tres");
}

Result<Imported> import_grouped(const std::filesystem::path& path, Grouping grouping) {
  return as_result([&] {
    Imported read = read_engine_file(path, grouping);
    DistinctNames names(DistinctNames::Style::brackets);
    Imported imported{{}, std::move(read.skipped), std::move(read.notes)};
    for (ImportedTree& tree : read.trees) {
      tree.desc.name = names.take(tree.desc.name.empty() ? "tree" : tree.desc.name);
      if (const Result<BlendTree> built = BlendTree::build(tree.desc)) {
        imported.trees.push_back(std::move(tree));
      } else {
        imported.skipped.push_back({tree.desc.name, built.error().message});
      }
    }
    return imported;
  });
}

}  // namespace

Engine engine_of(const std::filesystem::path& path) {
  std::error_code missing;
  if (path == "-" || !std::filesystem::is_regular_file(path, missing)) return Engine::none;
  const std::string line = first_line(path);
  if (line.starts_with("%YAML") || line.starts_with("--- !u!")) return Engine::unity;
  if (line.starts_with("[gd_")) return Engine::godot;
  const std::string extension = extension_of(path);
  if (extension == ".controller" || extension == ".overridecontroller" || extension == ".asset") return Engine::unity;
  if (extension == ".tscn" || extension == ".tres" || extension == ".scn" || extension == ".res") return Engine::godot;
  return Engine::none;
}

Result<Imported> import_trees(const std::filesystem::path& path) { return import_grouped(path, Grouping::trees); }

Result<Imported> import_states(const std::filesystem::path& path) { return import_grouped(path, Grouping::states); }

}  // namespace crowdblend::io
