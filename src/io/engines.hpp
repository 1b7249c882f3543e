// The readers behind import_trees(). Each throws Failure if the file as a whole cannot be read. import_trees() then
// makes the names distinct, and moves the trees that do not build to `skipped`.
#pragma once

#include "crowdblend/io/import.hpp"
#include "src/io/text/line_reader.hpp"

namespace crowdblend::io {

enum class Engine { none, unity, godot };

/// What becomes one tree: each blend tree, or each whole layer or state machine.
enum class Grouping { trees, states };

/// By a regular file's first line or, failing that, its extension.
Engine engine_of(const std::filesystem::path& path);

/// `path` is where `lines` come from, and says where to look for the project's other files. It may be empty.
Imported read_unity(LineReader lines, const std::filesystem::path& path, Grouping grouping);
Imported read_godot(LineReader lines, const std::filesystem::path& path, Grouping grouping);

}  // namespace crowdblend::io
