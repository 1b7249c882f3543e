#include "src/tools/recordings/columns.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <map>

#include "src/io/text/text.hpp"
#include "src/tools/recordings/units.hpp"
#include "src/tools/tables/cells.hpp"

namespace crowdblend::io {
namespace {

struct RoleNames {
  Role role;
  int rank;
  /// Folded, each with a space after it. The very first for each role is the one that messages use.
  std::string_view names;
};

constexpr RoleNames role_names[] = {{Role::id, 0, "id pedestrianid pedid ped persid personid agentid trackid "},
                                    {Role::frame, 0, "frame fr frameid "},
                                    {Role::time, 0, "time t t0 simtime "},
                                    {Role::x, 0, "x x0 posx startx "},
                                    {Role::y, 0, "y y0 posy starty "},
                                    {Role::z, 0, "z posz "},
                                    {Role::end_time, 0, "t1 endtime "},
                                    {Role::end_x, 0, "x1 endx "},
                                    {Role::end_y, 0, "y1 endy "},
                                    {Role::id, 1, "objectid trackingid trajectoryid agent person pedestrian track "},
                                    {Role::frame, 1, "framenumber framenum frameno frameindex frameidx "},
                                    {Role::time, 1, "timestamp timesteptime "},
                                    {Role::x, 1, "xcenter centerx xpos positionx xposition personx "},
                                    {Role::y, 1, "ycenter centery ypos positiony yposition persony "},
                                    {Role::z, 1, "zcenter centerz zpos positionz zposition "},
                                    {Role::id, 2, "vehicleid "},
                                    {Role::x, 2, "vehiclex "},
                                    {Role::y, 2, "vehicley "}};
/// Added for a unit that is only a suffix, so that `x` wins over `x_ft`, and again for one such as pixels.
constexpr int suffix_rank = 3;

Heading heading_named(std::string_view name) {
  std::string folded = fold_name(name) + ' ';
  std::erase(folded, '.');
  for (const RoleNames& entry : role_names) {
    if (entry.names.starts_with(folded) || entry.names.find(' ' + folded) != std::string_view::npos)
      return {.role = entry.role, .rank = entry.rank};
  }
  return {};
}

/// Where the last word starts in "timestamp_ms", "x in ft" or "timeMs"; 0 if there is only one.
std::size_t last_word_of(std::string_view name) {
  const auto starts_word = [](unsigned char before, unsigned char letter) {
    return before == '_' || before == '-' || before == ' ' || before == '.' ||
           (std::islower(before) != 0 && std::isupper(letter) != 0);
  };
  for (std::size_t at = name.size(); at-- > 1;) {
    if (starts_word(name[at - 1], name[at])) return at;
  }
  return 0;
}

Heading heading_with_suffix(std::string_view name) {
  const std::size_t last = last_word_of(name);
  const std::string_view unit = name.substr(last);
  if (last == 0 || !is_unit(unit)) return {};
  std::string_view stem = name.substr(0, last);
  if (stem.ends_with(" in ") || stem.ends_with("_in_")) stem.remove_suffix(3);
  Heading heading = heading_named(stem);
  const bool fits = ticks_in_second(unit) ? is_time(heading.role) : is_position(heading.role);
  if (!fits && heading.role != Role::other) return {};  // Such as x_min.
  heading.unit = unit;
  heading.rank += is_unscaled_unit(unit) ? 2 * suffix_rank : suffix_rank;
  return heading;
}

/// x for "x/m", "X [cm]", "x_ft" and, with Vadere's processor number, "x-PID1".
Heading heading_of(std::string_view name, std::string_view rate_column) {
  const bool is_rate = !rate_column.empty() && fold_name(name) == fold_name(rate_column);
  name = name.substr(0, name.find("-PID"));
  const std::size_t mark = std::min(name.find_first_of("/[("), name.size());
  Heading heading = heading_named(name.substr(0, mark));
  if (heading.role == Role::other) heading = heading_with_suffix(trim(name.substr(0, mark)));
  if (mark < name.size()) heading.unit = bare_unit(name.substr(mark));
  const bool is_spare = heading.role == Role::other || heading.role == Role::z || heading.rank > 0;
  return is_rate && is_spare ? Heading{Role::rate} : heading;
}

bool has_each_role_once(std::span<const Heading> columns) {
  const auto count = [&](Role role) { return std::ranges::count(columns, role, &Heading::role); };
  const auto ends = count(Role::end_time);
  return count(Role::id) == 1 && count(Role::x) == 1 && count(Role::y) == 1 && count(Role::frame) <= 1 &&
         count(Role::time) <= 1 && count(Role::frame) + count(Role::time) >= 1 && ends <= count(Role::time) &&
         count(Role::end_x) == ends && count(Role::end_y) == ends;
}

/// Leaves each role to the names of its best rank. Of several lesser names for the time, such as time_s and time_ms,
/// the first will do.
void drop_outranked(std::vector<Heading>& columns) {
  std::map<Role, int> best;
  for (const Heading& column : columns) {
    int& rank = best.try_emplace(column.role, column.rank).first->second;
    rank = std::min(rank, column.rank);
  }
  for (Heading& column : columns) {
    if (column.rank != best[column.role]) column.role = Role::other;
    if (column.role == Role::time && column.rank > 0) best[Role::time] = -1;
  }
}

}  // namespace

std::optional<std::size_t> place_of(std::span<const Heading> columns, Role role) {
  const auto found = std::ranges::find(columns, role, &Heading::role);
  if (found == columns.end()) return std::nullopt;
  return static_cast<std::size_t>(found - columns.begin());
}

bool is_position(Role role) {
  return role == Role::x || role == Role::y || role == Role::z || role == Role::end_x || role == Role::end_y;
}

bool is_time(Role role) { return role == Role::time || role == Role::end_time; }

std::vector<Heading> headings_of(const Texts& names, std::string_view rate_column) {
  std::vector<Heading> columns;
  for (const std::string& name : names) columns.push_back(heading_of(name, rate_column));
  drop_outranked(columns);
  if (has_each_role_once(columns)) return columns;
  for (Heading& column : columns) column.role = Role::other;
  return columns;
}

bool names_time(std::string_view name) {
  const Role role = heading_of(name, "").role;
  return role == Role::time || role == Role::frame;
}

Result<std::vector<Heading>> parse_roles(std::string_view list, std::string_view rate_column) {
  std::vector<Heading> columns;
  const std::size_t mark = list.find_first_of(",;|");
  for (const std::string& name : split_names(list, mark < list.size() ? list[mark] : blank_delimiter)) {
    Heading& column = columns.emplace_back(heading_of(name, rate_column));
    if (column.role == Role::other && name != "-" && name != "_") {
      return Error{ErrorCode::invalid_argument,
                   excerpt(name) + " is none of id, frame, time, x, y, z, t1, x1, y1 and -"};
    }
    if (column.role == Role::z) column = {};  // Whoever names the columns has said which two are the ground.
  }
  if (has_each_role_once(columns)) return columns;
  return Error{ErrorCode::invalid_argument,
               "name id, x, y and frame or time, once each; footsteps have time, t1, x1 and y1 too"};
}

std::string list_roles(std::span<const Heading> columns) {
  std::string list;
  for (const Heading& column : columns) {
    list += list.empty() ? "" : ",";
    if (column.role == Role::other || column.role == Role::z) {
      list += "-";
    } else if (column.role == Role::rate) {
      list += "rate";
    } else {
      const std::string_view names = std::ranges::find(role_names, column.role, &RoleNames::role)->names;
      list += names.substr(0, names.find(' '));
    }
  }
  return list;
}

std::string bare_unit(std::string_view text) {
  if (text.find_first_of("/[(") == 0) text.remove_prefix(1);
  text = trim(text.substr(0, text.find_first_of(")]")));
  if (text.starts_with("in ")) text.remove_prefix(3);
  constexpr std::array remarks = {"",      "east",  "north", "easting", "northing", "world", "global", "local",
                                  "right", "ahead", "up",    "forward", "utm",      "utc",   "unix",   "epoch"};
  return std::ranges::count(remarks, fold_name(text)) > 0 ? "" : std::string(text);
}

}  // namespace crowdblend::io
