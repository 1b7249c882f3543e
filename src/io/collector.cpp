#include "src/io/collector.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "crowdblend/blend_tree.hpp"
#include "src/io/text/failure.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io {

Collector::Level::Level(std::vector<const void*>& path, const void* node, std::string_view name) : path_(path) {
  if (std::find(path.begin(), path.end(), node) != path.end()) {
    throw Failure(ErrorCode::bad_data, fmt::format("there is a cycle: {} contains itself", excerpt(name)));
  }
  if (path.size() == max_tree_depth) {
    throw Failure(ErrorCode::limit_exceeded,
                  fmt::format("{} is nested deeper than the limit of {}", excerpt(name), max_tree_depth));
  }
  path.push_back(node);
}

void Collector::attempt(const std::string& name, const std::function<void()>& work) {
  if (std::optional<std::string> fault = fault_in(name, work)) skip(name, *std::move(fault));
}

std::optional<std::string> Collector::fault_in(std::string_view name, const std::function<void()>& work) {
  try {
    step(name);
    work();
    return std::nullopt;
  } catch (const Failure& failure) {
    if (steps_ > max_import_steps) throw;
    return failure.what();
  }
}

void Collector::add_tree(const std::string& name, const std::function<BlendSpaceDesc()>& convert) {
  attempt(name, [&] {
    notes_.clear();
    notes_about_.clear();
    empty_states_.clear();
    leaves_ = 0;
    unknown_durations_ = 0;
    BlendSpaceDesc desc = convert();
    desc.name = name;
    add_notes_about();
    if (unknown_durations_ > 0) {
      notes_.push_back(
          fmt::format("durations are unknown for {} of {} clips, and set to 1 s", unknown_durations_, leaves_));
    }
    count_tree();
    imported_.trees.push_back({std::move(desc), std::move(notes_), detached_, std::move(empty_states_)});
  });
}

void Collector::skip(const std::string& name, std::string reason) {
  count_tree();
  imported_.skipped.push_back({name, std::move(reason)});
}

Collector::Level Collector::enter_space(const void* node, std::string_view name) {
  step(name);
  return {spaces_, node, name};
}

Collector::Level Collector::enter_group(const void* node, std::string_view name) {
  step(name);
  return {groups_, node, name};
}

void Collector::step(std::string_view name) {
  steps_ += 1 + name.size() / 64;
  if (steps_ > max_import_steps) {
    stop(fmt::format("{} states and clips, counting shared ones at each use", max_import_steps));
  }
}

void Collector::count_leaf(const ClipDesc& clip, bool duration_is_known) {
  step(clip.name);
  if (!duration_is_known) ++unknown_durations_;
  if (++leaves_ <= max_leaves) return;
  throw Failure(ErrorCode::limit_exceeded,
                fmt::format("it has more than the limit of {} leaves, counting shared trees at each use", max_leaves));
}

void Collector::note(std::string text) {
  constexpr std::size_t most_notes = 20;
  if (notes_.size() > most_notes || std::find(notes_.begin(), notes_.end(), text) != notes_.end()) return;
  notes_.push_back(notes_.size() == most_notes ? "further notes are left out" : std::move(text));
}

void Collector::note_about(const std::string& text, std::string_view name, std::size_t most) {
  Subjects& subjects = notes_about_[text];
  subjects.most = most;
  if (!subjects.names.contains(name)) subjects.names.emplace(name);
}

void Collector::note_file(std::string text) {
  step(text);
  imported_.notes.push_back(std::move(text));
}

void Collector::note_empty_states(std::string_view owner, std::vector<std::string> states) {
  if (states.empty()) return;
  for (std::string& state : states) state = excerpt(state);
  note_file(
      fmt::format("empty states{}: {}", owner.empty() ? "" : " of " + excerpt(owner), some_of(states, max_clips)));
}

void Collector::add_notes_about() {
  for (const auto& [text, subjects] : notes_about_) {
    std::vector<std::string> quoted;
    for (const std::string& name : subjects.names) quoted.push_back(excerpt(name));
    notes_.push_back(text + " " + some_of(quoted, subjects.most));
  }
}

Imported Collector::take() {
  step();  // Fails again if the limit was passed where a reader ignores faults.
  return std::move(imported_);
}

void Collector::stop(const std::string& cause) {
  steps_ = max_import_steps + 1;
  throw Failure(ErrorCode::limit_exceeded, fmt::format("{}: more than the limit of {}", source_, cause));
}

void Collector::count_tree() {
  if (imported_.trees.size() + imported_.skipped.size() == max_imported_trees)
    stop(fmt::format("{} trees", max_imported_trees));
}

std::string some_of(const std::vector<std::string>& names, std::size_t most) {
  std::string text;
  for (std::size_t i = 0; i < std::min(names.size(), most); ++i) text += (i == 0 ? "" : ", ") + names[i];
  return names.size() > most ? fmt::format("{} and {} more", text, names.size() - most) : text;
}

std::string extension_of(const std::filesystem::path& path) { return fold_name(to_utf8(path.extension())); }

std::string join_names(std::string_view outer, std::string_view inner) {
  return fmt::format("{}{}{}", outer, outer.empty() || inner.empty() ? "" : "/", inner);
}

}  // namespace crowdblend::io
