#include "src/crowd/handles.hpp"

namespace crowdblend::detail {

std::optional<Handles> Handles::from_slots(std::span<const Slot> slots, std::uint32_t first_free, std::size_t size) {
  Handles handles;
  handles.slot_of_.assign(size, none);
  std::size_t seen = 0;
  for (std::uint32_t slot = 0; slot < slots.size(); ++slot) {
    if (slots[slot].generation % 2 == 0) continue;
    if (slots[slot].link >= size || handles.slot_of_[slots[slot].link] != none) return std::nullopt;
    handles.slot_of_[slots[slot].link] = slot;
    ++seen;
  }
  if (seen != size) return std::nullopt;
  for (std::uint32_t slot = first_free; slot != none; slot = slots[slot].link) {
    if (slot >= slots.size() || slots[slot].generation % 2 != 0 || ++seen > slots.size()) return std::nullopt;
  }
  if (seen != slots.size()) return std::nullopt;
  handles.slots_.assign(slots.begin(), slots.end());
  handles.first_free_ = first_free;
  return handles;
}

Character Handles::add() noexcept {
  if (first_free_ == none) {
    first_free_ = static_cast<std::uint32_t>(slots_.size());
    slots_.push_back({0, none});
  }
  const std::uint32_t slot = first_free_;
  first_free_ = slots_[slot].link;
  slots_[slot] = {slots_[slot].generation + 1, static_cast<std::uint32_t>(size())};
  slot_of_.push_back(slot);
  return {slot, slots_[slot].generation};
}

void Handles::remove(std::size_t index) noexcept {
  const std::uint32_t slot = slot_of_[index];
  slot_of_[index] = slot_of_.back();
  slots_[slot_of_[index]].link = static_cast<std::uint32_t>(index);
  slot_of_.pop_back();
  slots_[slot] = {slots_[slot].generation + 1, first_free_};
  first_free_ = slot;
}

}  // namespace crowdblend::detail
