// Crowds and banks in a host's memory resource.
#include <memory_resource>

#include "tests/crowd/fixtures.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/rigs.hpp"

using namespace test;

namespace {

class CountingMemory final : public std::pmr::memory_resource {
 public:
  /// The bytes that were ever given, which is what an arena would lose, and those not yet returned.
  std::size_t given = 0;
  std::size_t held = 0;
  /// After this many more blocks, it throws.
  std::size_t blocks_left = SIZE_MAX;

 private:
  void* do_allocate(std::size_t bytes, std::size_t alignment) override {
    if (blocks_left == 0) throw std::bad_alloc();
    --blocks_left;
    CHECK(alignment <= 64);
    given += bytes;
    held += bytes;
    return std::pmr::new_delete_resource()->allocate(bytes, alignment);
  }

  void do_deallocate(void* block, std::size_t bytes, std::size_t alignment) override {
    held -= bytes;
    std::pmr::new_delete_resource()->deallocate(block, bytes, alignment);
  }

  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }
};

/// What a crowd or a bank may keep outside the resource, whatever its number of characters or frames.
constexpr std::size_t small_tables = 4096;

cb::Crowd crowd_in(std::pmr::memory_resource* memory, std::size_t capacity, std::size_t size) {
  cb::CrowdDesc settings = full_settings();
  settings.memory = memory;
  settings.capacity = capacity;
  cb::Crowd crowd = make_crowd(nested_compass(), settings, size);
  Random random(1);
  stir(crowd, random);
  must(crowd.update(0.1f));
  return crowd;
}

}  // namespace

TEST_CASE("a crowd lives in the resource, and takes no more of it until it grows", "[memory]") {
  CountingMemory memory;
  {
    cb::Crowd crowd = crowd_in(&memory, 1024, 1000);
    const std::vector<std::byte> saved = crowd.save();
    CHECK((saved == crowd_in(nullptr, 0, 1000).save()));
    must(crowd.remove(*crowd.character_at(3)));
    must(crowd.restore(saved));
    CHECK((crowd.save() == saved));
    CHECK(memory.given == memory.held);
    CHECK(crowd.memory_use() - memory.held < small_tables);

    while (crowd.size() < 3000) must(crowd.add());
    CHECK(crowd.memory_use() - memory.held < small_tables);
  }
  CHECK(memory.held == 0);
}

TEST_CASE("a crowd is unchanged when its resource runs out, at any block", "[memory]") {
  CountingMemory memory;
  cb::Crowd crowd = crowd_in(&memory, 0, 10);
  const std::vector<std::byte> before = crowd.save();
  const std::vector<std::byte> larger = crowd_in(nullptr, 0, 1000).save();
  memory.blocks_left = GENERATE(0, 1, 2, 3);
  CHECK_THROWS_AS(crowd.restore(larger), std::bad_alloc);
  CHECK((crowd.save() == before));
  CHECK(crowd.update(0.1f));
}

TEST_CASE("a bank leaves nothing in the resource but its own frames", "[memory]") {
  const cb::BankFormat format = GENERATE(cb::BankFormat::exact, cb::BankFormat::compact);
  Rig rig;
  rig.clips[2][0][0] = 1000;  // Too far for 16 bits, so a compact bank has floats too.
  CountingMemory memory;
  {
    const cb::ClipBank bank = rig.bank({.format = format, .memory = &memory});
    CHECK(memory.given == memory.held);
    CHECK(bank.memory_use() - memory.held < small_tables);
    CHECK(bank.memory_use() == rig.bank({format}).memory_use());
  }
  CHECK(memory.held == 0);
}

TEST_CASE("without a resource, the program's default one is not used", "[memory]") {
  CountingMemory memory;
  std::pmr::memory_resource* usual = std::pmr::set_default_resource(&memory);
  crowd_in(nullptr, 0, 10);
  Rig().bank({cb::BankFormat::compact});
  std::pmr::set_default_resource(usual);
  CHECK(memory.given == 0);
}
