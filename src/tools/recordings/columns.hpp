// What a recording's column holds and in which unit, from its name.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "crowdblend/result.hpp"
#include "src/tools/tables/table_layout.hpp"

namespace crowdblend::io {

/// A file has frames, times or both. With an end time and position, each row is a footstep.
enum class Role { other, id, frame, time, x, y, z, end_time, end_x, end_y, rate };

struct Heading {
  Role role = Role::other;
  /// As the name or a row of units states it, so it may be one that we do not know. Empty for none.
  std::string unit{};
  /// Of two names for one role, the lower rank has it: `time` is surer than `timestamp`, and a person than a vehicle.
  int rank = 0;
};

/// The first column with this role.
std::optional<std::size_t> place_of(std::span<const Heading> columns, Role role);
bool is_position(Role role);
bool is_time(Role role);

/// A heading for each name. Unless the names make a recording, every role is `other`.
std::vector<Heading> headings_of(const Texts& names, std::string_view rate_column);
/// Whether this is a name for the time or the frame.
bool names_time(std::string_view name);

/// From a list such as "id,time/ms,x,y", which may also have `rate_column`. The error says what is missing, doubled or
/// unknown.
Result<std::vector<Heading>> parse_roles(std::string_view list, std::string_view rate_column = {});
/// The roles as such a list.
std::string list_roles(std::span<const Heading> columns);

/// "ft" for "[ft]" or "(in ft)". Empty for "-", and for a remark such as "(east)".
std::string bare_unit(std::string_view text);

}  // namespace crowdblend::io
