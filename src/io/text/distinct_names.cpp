#include "src/io/text/distinct_names.hpp"

#include "src/io/text/text.hpp"

namespace crowdblend::io {

std::string DistinctNames::key(const std::string& name) const {
  return match_ == Match::folded ? fold_name(name) : name;
}

void DistinctNames::reserve(const std::string& name) { reserved_.insert(key(name)); }

std::string DistinctNames::take(const std::string& name) {
  if (given_.insert(key(name)).second) return name;
  std::size_t& number = last_number_.try_emplace(key(name), 1).first->second;
  while (true) {
    const std::string digits = std::to_string(++number);
    std::string numbered = style_ == Style::underscore ? name + '_' + digits : name + " (" + digits + ')';
    if (!reserved_.contains(key(numbered)) && given_.insert(key(numbered)).second) return numbered;
  }
}

}  // namespace crowdblend::io
