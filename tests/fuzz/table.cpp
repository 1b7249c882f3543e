// Any bytes as a table: read to the end, or refused with a Failure.
#include <cstdint>

#include "src/tools/tables/table_reader.hpp"

namespace io = crowdblend::io;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  for (const bool with_id : {false, true}) {
    std::vector<io::Column> columns{{"MoveX", "x"}, {"MoveY", "y"}};
    if (with_id) columns.push_back({"id", "", true});
    io::as_result([&] {
      io::TableReader table(io::LineReader::from_memory(bytes, "table"), columns);
      double sum = 0;
      while (table.next()) sum += table.as_float(0) + table.as_double(1) + (with_id ? table.text(2)[0] : 0);
      return sum;
    });
  }
  return 0;
}
