// Stable handles for characters whose indices change.
#pragma once

#include <optional>
#include <span>

#include "crowdblend/crowd.hpp"
#include "kernels/tables/host_memory.hpp"

namespace crowdblend::detail {

class Handles {
 public:
  static constexpr std::uint32_t none = UINT32_MAX;

  struct Slot {
    /// Odd while the slot holds a character. Adding and removing each raise it by one.
    std::uint32_t generation;
    /// The character's index or, in a free slot, the next free slot.
    std::uint32_t link;
  };

  explicit Handles(HostAllocator<Slot> allocator = {}) : slots_(allocator), slot_of_(allocator) {}

  /// Nothing unless the slots hold exactly `size` characters, and the rest are all on the free list.
  static std::optional<Handles> from_slots(std::span<const Slot> slots, std::uint32_t first_free, std::size_t size);

  std::size_t size() const noexcept { return slot_of_.size(); }
  std::span<const Slot> slots() const noexcept { return slots_; }
  std::uint32_t first_free() const noexcept { return first_free_; }
  std::size_t bytes() const noexcept {
    return slots_.capacity() * sizeof(Slot) + slot_of_.capacity() * sizeof(std::uint32_t);
  }

  void reserve(std::size_t capacity) {
    slots_.reserve(capacity);
    slot_of_.reserve(capacity);
  }

  /// Gives the next index. There must be room.
  Character add() noexcept;
  /// The last character takes the index.
  void remove(std::size_t index) noexcept;

  std::optional<std::size_t> index_of(Character character) const noexcept {
    if (character.generation % 2 == 0 || character.slot >= slots_.size()) return std::nullopt;
    if (slots_[character.slot].generation != character.generation) return std::nullopt;
    return slots_[character.slot].link;
  }

  Character at(std::size_t index) const noexcept { return {slot_of_[index], slots_[slot_of_[index]].generation}; }

 private:
  HostVector<Slot> slots_;
  HostVector<std::uint32_t> slot_of_;
  std::uint32_t first_free_ = none;
};

}  // namespace crowdblend::detail
