#include "src/io/check/event_names.hpp"

#include <fmt/format.h>

#include <map>

#include "src/io/text/text.hpp"

namespace crowdblend::io {

std::vector<std::string> similar_event_names(const BlendTree& tree) {
  std::vector<std::string> messages;
  std::map<std::string, std::string> first_spellings;
  for (const std::string& name : tree.event_names()) {
    std::string key = fold_name(plain_letters(name));
    std::erase(key, '.');
    const auto [first, is_new] = first_spellings.try_emplace(key, name);
    if (is_new) continue;
    messages.push_back(
        fmt::format("the events {} and {} are spelt or encoded a little differently, so they count as two; if they are "
                    "one, copy one name over the other",
                    excerpt(first->second), excerpt(name)));
  }
  return messages;
}

}  // namespace crowdblend::io
