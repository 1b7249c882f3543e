// What a clip's name claims that it is.
#pragma once

#include <cstddef>
#include <string_view>

namespace crowdblend::io {

/// The gaits are in rising order of speed.
enum class ClipRole { idle, walk, run, sprint, unknown };

struct Claim {
  ClipRole role = ClipRole::unknown;
  /// It says a direction other than ahead, as "strafe" and "back" do.
  bool goes_aside = false;
  /// It says something that is no plain standing or walking, as "jump" and "crouch" do.
  bool is_other_activity = false;
  /// How many words say more than all that, as "gun" and "formal" do. A weak word for its role counts as one.
  std::size_t extras = 0;

  /// Whether the name is to be believed unless the mesh clearly contradicts it.
  bool is_plain() const { return role != ClipRole::unknown && !goes_aside && !is_other_activity; }
};

Claim claim_of(std::string_view name);

}  // namespace crowdblend::io
