// One character's values, for what is done to a character at a time.
#pragma once

#include <cassert>

#include "src/batch/operand.hpp"
#include "src/crowd/state.hpp"

namespace crowdblend::detail {

class CharacterRow {
 public:
  /// `values` has a plane for each of the crowd's Fields::values(), and starts at this character.
  CharacterRow(const CrowdState& owner, Planes<float> values)
      : crowd(owner), fields(owner.fields), tree(owner.tree), values_(values) {}
  CharacterRow(CrowdState& owner, std::size_t index) : CharacterRow(owner, owner.planes({}).from(index)) {}

  float& operator()(Field field, std::size_t plane = 0) const {
    assert(plane < field.count);
    return *values_[field.first + plane];
  }

  std::uint32_t integer(Field field, std::size_t plane = 0) const {
    std::uint32_t value = 0;
    std::memcpy(&value, &(*this)(field, plane), sizeof value);
    return value;
  }

  void set_integer(Field field, std::size_t plane, std::uint32_t value) const {
    std::memcpy(&(*this)(field, plane), &value, sizeof value);
  }

  void clear(Field field) const {
    for (std::size_t plane = 0; plane < field.count; ++plane) (*this)(field, plane) = 0;
  }

  float sum(Field field) const {
    float total = 0;
    for (std::size_t plane = 0; plane < field.count; ++plane) total += (*this)(field, plane);
    return total;
  }

  std::size_t slots() const { return fields.weights.count; }
  std::size_t leaf_index(std::size_t slot) const {
    return fields.slot_leaves ? integer(fields.slot_leaves, slot) : slot;
  }
  const Leaf& leaf(std::size_t slot) const { return tree.leaves[leaf_index(slot)]; }
  float weight(std::size_t slot) const { return (*this)(fields.weights, slot); }

  /// 0 in a tree without states.
  std::size_t state() const { return fields.state ? static_cast<std::size_t>((*this)(fields.state)) : 0; }

  bool is_of_state(std::size_t slot, std::size_t state) const {
    if (!tree.has_states()) return true;
    const auto [first, end] = tree.leaves_of_state(state);
    return leaf_index(slot) >= first && leaf_index(slot) < end;
  }

  bool is_outgoing(std::size_t slot) const { return fields.mix && (*this)(fields.mix, slot) == 0 && weight(slot) > 0; }

  const CrowdState& crowd;
  const Fields& fields;
  const Tree& tree;

 private:
  Planes<float> values_;
};

}  // namespace crowdblend::detail
