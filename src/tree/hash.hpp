// The hash of fingerprints and checksums. It is part of the format in docs/snapshots.md, so it can never change.
#pragma once

#include <cstdint>

namespace crowdblend::detail {

/// The high half is folded down after each word so that every bit counts.
class Hash {
 public:
  void add(std::uint32_t word) {
    value_ = (value_ ^ word) * 0x100000001B3;
    value_ ^= value_ >> 32;
  }
  std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = 0xCBF29CE484222325;
};

}  // namespace crowdblend::detail
