// An animated crowd as a binary glTF file.
#pragma once

#include <cstddef>
#include <vector>

#include "src/io/text/output_file.hpp"
#include "src/tools/animate/motion.hpp"

namespace crowdblend::io {

/// About the most bytes that the file can come to, found without posing anyone.
double crowd_file_size(const ModelData& model, const Figure& figure, const Timetable& table);

/// Returns the file's size in bytes, and does not commit it. Throws a Failure.
std::size_t write_crowd_file(const ModelData& model, const Figure& figure, const Timetable& table,
                             std::vector<Motion> motions, OutputFile& out);

}  // namespace crowdblend::io
