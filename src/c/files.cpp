// The C functions that read a space file. They are in crowdblend::io and in the shared library, but not in the core.
#include <filesystem>

#include "crowdblend/io/space_file.hpp"
#include "src/c/bridge.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"

crowdblend_status crowdblend_desc_read(const char* path, crowdblend_desc** desc, crowdblend_error* error) {
  const crowdblend::c::Call call(error);
  return call.run({CROWDBLEND_REQUIRED(path), CROWDBLEND_REQUIRED(desc)}, [&] {
    const std::string_view text = path;
    if (!crowdblend::io::is_utf8(text)) return call.refuse("path is not UTF-8: " + crowdblend::io::excerpt(text));
    // Windows would take plain chars to be in its own code page.
    return call.hand_over(crowdblend::io::read_space(crowdblend::io::to_path(text)), desc);
  });
}

crowdblend_status crowdblend_desc_parse(const void* data, size_t size, crowdblend_desc** desc,
                                        crowdblend_error* error) {
  const crowdblend::c::Call call(error);
  return call.run({CROWDBLEND_REQUIRED_ARRAY(data, size), CROWDBLEND_REQUIRED(desc)}, [&] {
    return call.hand_over(crowdblend::io::parse_space({static_cast<const char*>(data), size}), desc);
  });
}
