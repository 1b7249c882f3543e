// Hashes that snapshots store. They are part of the format in docs/snapshots.md, so they can never change.
#pragma once

#include <bit>
#include <cstdint>

#include "src/crowd/state.hpp"
#include "src/tree/hash.hpp"

namespace crowdblend::detail {

class Fingerprint {
 public:
  template <class... Values>
  void add(Values... values) {
    (hash_.add(word_of(values)), ...);
  }
  std::uint64_t value() const { return hash_.value(); }

 private:
  /// Both zeros are one value.
  static std::uint32_t word_of(float value) {
    const auto bits = std::bit_cast<std::uint32_t>(value);
    return bits << 1 == 0 ? 0 : bits;
  }
  template <class Integer>
  static std::uint32_t word_of(Integer value) {
    return static_cast<std::uint32_t>(value);
  }

  Hash hash_;
};

/// The oldest version of a snapshot that can hold this crowd, unless a character has a wanted progress.
std::uint32_t snapshot_version(const CrowdState& crowd);

/// For a Holder. `shared_slots` is CrowdDesc::playing.
void add_playback_settings(Fingerprint& print, const CrowdState& crowd, std::size_t shared_slots);

/// Of all in the tree that decides weights and times. Names do not.
std::uint64_t tree_fingerprint(const Tree& tree);

/// Of the settings that decide a crowd's next frame.
std::uint64_t settings_fingerprint(const CrowdState& crowd);

}  // namespace crowdblend::detail
