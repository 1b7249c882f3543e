// The input is a list of edits to a real snapshot, whose checksum is then put right, so that the deeper checks are
// reached. A crowd that accepts the result must go on working, and one that refuses it must be unchanged.
#include <cstdlib>
#include <cstring>

#include "tests/crowd/fixtures.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  cb::Crowd crowd = test::make_crowd(test::nested_compass(), test::full_settings(), 4);
  test::must(crowd.remove(test::must(crowd.character_at(1))));
  const std::vector<std::byte> before = crowd.save();
  if (crowd.insert(std::as_bytes(std::span(data, size)))) return 0;

  std::vector<std::byte> bytes = before;
  for (std::size_t at = 0; at + 5 <= size; at += 5) {
    std::uint32_t word = 0;
    std::memcpy(&word, data + at + 1, 4);
    bytes = test::with_word(bytes, data[at] % (bytes.size() / 4) * 4, word);
  }
  if (!crowd.restore(bytes)) {
    if (crowd.save() != before) std::abort();
    return 0;
  }
  test::must(crowd.remove(test::must(crowd.character_at(0))));
  for (int i = 0; i < 3; ++i) test::must(crowd.index_of(test::must(crowd.add())));
  test::must(crowd.update(0.1f));
  test::must(crowd.restore(crowd.save()));
  return 0;
}
