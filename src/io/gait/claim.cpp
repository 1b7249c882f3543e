#include "src/io/gait/claim.hpp"

#include <algorithm>
#include <span>
#include <string>
#include <utility>

#include "src/io/model/names.hpp"

namespace crowdblend::io {
namespace claiming {
namespace {

// A word that ends in * stands for all that start so.

constexpr std::pair<std::string_view, ClipRole> role_words[] = {
    {"idl*", ClipRole::idle}, {"iddl*", ClipRole::idle}, {"walk*", ClipRole::walk},   {"jog*", ClipRole::run},
    {"run", ClipRole::run},   {"runn*", ClipRole::run},  {"runcycle", ClipRole::run}, {"sprint*", ClipRole::sprint}};
/// Some packs have "Standing" for the idle, and others for getting up.
constexpr std::string_view weak_idle_words[] = {"stand", "standing", "breath*"};
constexpr std::string_view aside_words[] = {"back", "backw*", "bwd", "left", "reverse", "right", "side*", "straf*"};
/// These leave a gait as plain as it was.
constexpr std::string_view neutral_words[] = {"ahead",   "fast",   "forward*", "front", "fwd",      "in",     "inplace",
                                              "neutral", "normal", "place",    "slow",  "standard", "unarmed"};
constexpr std::string_view activity_words[] = {
    "air",     "attack*", "backflip", "bind",   "block*", "carry*", "climb*",  "crawl*",    "crouch*", "danc*",
    "dash*",   "dead",    "death",    "die",    "dodg*",  "driv*",  "drop*",   "drunk",     "dying",   "end",
    "fall*",   "fly*",    "hang*",    "hit",    "hurt",   "injur*", "jump*",   "kick*",     "kneel*",  "ladder",
    "land*",   "ledge",   "lie",      "limp*",  "lying",  "pose",   "prone",   "pull*",     "punch*",  "push*",
    "reload*", "reset",   "roll*",    "rotate", "shoot*", "sit",    "sitting", "sleep*",    "slid*",   "sneak*",
    "start",   "stop",    "swim*",    "tpos*",  "turn*",  "up",     "wall*",   "wheelchair"};

bool matches(std::string_view word, std::string_view pattern) {
  return pattern.ends_with('*') ? word.starts_with(pattern.substr(0, pattern.size() - 1)) : word == pattern;
}

bool is_among(std::string_view word, std::span<const std::string_view> patterns) {
  return std::ranges::any_of(patterns, [&](std::string_view pattern) { return matches(word, pattern); });
}

}  // namespace
}  // namespace claiming

Claim claim_of(std::string_view name) {
  using namespace claiming;
  Claim claim;
  bool stands = false;
  for (const std::string& word : telling_words(name)) {
    const auto* role = std::ranges::find_if(role_words, [&](const auto& entry) { return matches(word, entry.first); });
    if (role != std::end(role_words)) {
      // Two roles, as in "idle_to_walk", name a change from one to the other.
      claim.is_other_activity =
          claim.is_other_activity || (claim.role != ClipRole::unknown && claim.role != role->second);
      claim.role = role->second;
    } else if (is_among(word, aside_words)) {
      claim.goes_aside = true;
    } else if (is_among(word, activity_words)) {
      claim.is_other_activity = true;
    } else if (!is_among(word, neutral_words)) {
      stands = stands || is_among(word, weak_idle_words);
      ++claim.extras;
    }
  }
  if (stands && claim.role == ClipRole::unknown) claim.role = ClipRole::idle;
  return claim;
}

}  // namespace crowdblend::io
