#include "src/tools/tables/doubtful_ids.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/io/text/text.hpp"

namespace crowdblend::io {

void DoubtfulIds::add(std::string_view id, std::size_t line, bool was_recoded) {
  const bool is_ascii = std::ranges::all_of(id, [](char byte) { return (byte & 0x80) == 0; });
  if (was_recoded && !is_ascii && garbled_.empty()) {
    garbled_ = fmt::format(
        "the id on line {} may be garbled, as the line is not UTF-8 and was read as Windows-1252; save the file as "
        "UTF-8",
        line);
  }
  if (!twins_.empty()) return;
  const auto [first, is_new] = first_spellings_.try_emplace(fold_form(id), id);
  if (is_new) return;
  twins_ = fmt::format(
      "the ids {} and {} (line {}) differ only in case, letter width or how an accent is encoded, and are two "
      "characters; if they are one, copy one over the other",
      excerpt(first->second), excerpt(id), line);
}

std::vector<std::string> DoubtfulIds::warnings() const {
  std::vector<std::string> messages{garbled_, twins_};
  std::erase(messages, "");
  return messages;
}

}  // namespace crowdblend::io
