#include "src/tools/animate/timetable.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "crowdblend/description.hpp"
#include "src/io/text/failure.hpp"

namespace crowdblend::io {
namespace {

using SampleRun = std::span<const Trajectories::Sample>;

/// Seconds between two of a person's rows beyond which they were out of view. A row or two that a tracker missed are
/// bridged.
double longest_bridged(SampleRun rows) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < rows.size(); ++i) steps.push_back(rows[i].time - rows[i - 1].time);
  if (steps.empty()) return 0;
  const auto usual = steps.begin() + (std::ssize(steps) - 1) / 2;
  std::ranges::nth_element(steps, usual);
  return std::max(1.0, 2.5 * *usual);
}

/// The person's stays that reach into the stretch, with their rows alone.
std::vector<Stay> stays_within(SampleRun rows, const Stretch& stretch) {
  const double bridged = longest_bridged(rows);
  std::vector<Stay> stays;
  for (std::size_t first = 0, end = 1; end <= rows.size(); ++end) {
    if (end < rows.size() && rows[end].time - rows[end - 1].time <= bridged) continue;
    if (rows[first].time <= stretch.to && rows[end - 1].time >= stretch.from)
      stays.push_back({.rows = rows.subspan(first, end - first)});
    first = end;
  }
  return stays;
}

std::vector<Person> people_within(const Trajectories& walkers, const Stretch& stretch) {
  std::vector<Person> people;
  for (auto first = walkers.samples.begin(); first != walkers.samples.end();) {
    const auto end = std::find_if(first, walkers.samples.end(), [&](auto& row) { return row.person != first->person; });
    Person person{walkers.ids[first->person], stays_within({first, end}, stretch)};
    if (!person.stays.empty()) people.push_back(std::move(person));
    first = end;
  }
  return people;
}

void place_stay(Stay& stay, const Timetable& table) {
  constexpr double slack = 1e-4;  // Keys. A row at 0.4 s is on key 12 of 30 a second, whichever way it rounds.
  stay.appears = std::max(stay.rows.front().time - table.start, 0.0);
  // Half a key later, so that they are seen at their last row, even if it is their only one.
  stay.vanishes = stay.rows.back().time - table.start + 0.5 / table.key_rate;
  const double last = std::min(std::ceil(stay.vanishes * table.key_rate), static_cast<double>(table.last_key));
  stay.last_key = static_cast<std::int64_t>(last);
  stay.first_key = std::min(static_cast<std::int64_t>(stay.appears * table.key_rate + slack), stay.last_key - 1);
}

/// Within a kilometre, a float resolves a tenth of a millimetre. Map coordinates would move in steps of half a metre.
void choose_origin(Timetable& table) {
  constexpr double farthest = 1000;
  const Trajectories::Sample& row = table.people[0].stays[0].rows[0];
  if (std::max(std::abs(row.x), std::abs(row.y)) <= farthest) return;
  table.origin_x = std::round(row.x);
  table.origin_y = std::round(row.y);
}

Failure nobody_within(const Trajectories& walkers) {
  if (walkers.samples.empty()) return {ErrorCode::bad_data, walkers.source + ": no row has a finite position"};
  const auto [first, last] = std::ranges::minmax(walkers.samples, {}, &Trajectories::Sample::time);
  return {ErrorCode::not_found,
          fmt::format("{}: nobody is in view between --from and --to; the rows go from {:.12g} to {:.12g} s",
                      walkers.source, first.time, last.time)};
}

}  // namespace

std::size_t Person::key_count() const {
  std::size_t count = 0;
  for (const Stay& stay : stays) count += stay.key_count();
  return count;
}

std::size_t drop_lost_rows(Trajectories& walkers) {
  return std::erase_if(walkers.samples, [](const Trajectories::Sample& row) {
    return !(std::abs(row.x) <= max_input && std::abs(row.y) <= max_input);
  });
}

Timetable make_timetable(const Trajectories& walkers, const Stretch& stretch) {
  Timetable table{.start = HUGE_VAL, .key_rate = stretch.key_rate, .people = people_within(walkers, stretch)};
  if (table.people.empty()) throw nobody_within(walkers);
  double end = -HUGE_VAL;
  for (const Person& person : table.people) {
    table.start = std::min(table.start, person.stays.front().rows.front().time);
    end = std::max(end, person.stays.back().rows.back().time);
  }
  table.start = std::max(table.start, stretch.from);
  const double seconds = std::min(end, stretch.to) - table.start;
  if (!(seconds * table.key_rate <= max_animation_keys)) {
    throw Failure(ErrorCode::limit_exceeded,
                  fmt::format("{}: {:.6g} s is more than the limit of {:.0f} keys from start to end; choose a shorter "
                              "stretch with --from and --to, or check --fps",
                              walkers.source, seconds, max_animation_keys));
  }
  table.last_key = std::max<std::int64_t>(std::llround(std::ceil(seconds * table.key_rate - 1e-6)), 1);
  for (Person& person : table.people) {
    for (Stay& stay : person.stays) place_stay(stay, table);
  }
  choose_origin(table);
  return table;
}

}  // namespace crowdblend::io
