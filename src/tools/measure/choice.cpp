#include "src/tools/measure/choice.hpp"

#include <algorithm>
#include <numbers>
#include <tuple>

#include "src/io/text/text.hpp"

#include "src/tools/quantile.hpp"

namespace crowdblend::io::measuring {
namespace {

/// In statures a second. The bounds on posture ease from a standstill to this pace, since a runner leans.
constexpr double running_pace = 2.5;
/// Shares of the head's height at rest.
constexpr double lowest_standing = 0.83;
constexpr double lowest_running = 0.7;
/// In statures.
constexpr double most_standing_lean = 0.25;
constexpr double most_running_lean = 0.45;
constexpr double most_hover = 0.1;
constexpr double most_shuffle = 0.03;
constexpr double least_breath = 1e-4;
/// A share of the speed.
constexpr double most_disagreement = 0.6;
/// Two gaits are alike within this angle and this ratio of speeds, or the second ratio if one is named as special.
constexpr double alike_radians = 20 * std::numbers::pi / 180;
constexpr double alike_ratio = std::numbers::sqrt2;
constexpr double alike_special_ratio = 3;

bool has_word(const std::string& name, std::initializer_list<std::string_view> words) {
  const std::string folded = fold_name(name);
  return std::ranges::any_of(words, [&](std::string_view word) { return folded.find(word) != std::string::npos; });
}

bool is_named_special(const std::string& name) {
  return has_word(name, {"aim",   "attack", "block", "carry", "crawl", "crouch", "dance", "dodge", "drunk", "gun",
                         "hit",   "injur",  "jump",  "limp",  "melee", "pistol", "pull",  "push",  "rifle", "roll",
                         "shoot", "sneak",  "spell", "swim",  "sword", "talk",   "torch", "turn",  "zombie"});
}

bool is_upright(const Study& study) {
  const double haste = std::min(study.pace / running_pace, 1.0);
  return study.uprightness >= std::lerp(lowest_standing, lowest_running, haste) &&
         study.lean <= std::lerp(most_standing_lean, most_running_lean, haste);
}

/// Where most of the sound clips put their feet, in statures. It need not be where the rest pose does.
double ground_of(const std::vector<Study>& studies) {
  std::vector<double> heights;
  for (const Study& study : studies) {
    if (fault_of(study).empty()) heights.push_back(study.lowest[0]);
  }
  return heights.empty() ? 0 : quantile(heights, 0.4);
}

/// Whether each left footfall is followed by a right one, about half a stride later.
bool steps_evenly(const Study& study) {
  const auto& [left, right] = study.measured.footfalls;
  if (left.empty() || left.size() != right.size()) return false;
  return std::ranges::all_of(left, [&](float fall) {
    const auto next = std::ranges::upper_bound(study.measured.footfalls[1], fall);
    const float wait = (next == study.measured.footfalls[1].end() ? study.measured.footfalls[1][0] + 1 : *next) - fall;
    return std::abs(wait * static_cast<float>(study.strides()) - 0.5f) < 0.3f;
  });
}

double posture_distance(const Study& a, const Study& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.posture.size(); ++i) sum += length(a.posture[i] - b.posture[i]);
  return sum / static_cast<double>(a.posture.size());
}

/// How far the joints are from under the head: least with the arms hanging, and most in a T-pose.
double spread_of(const Study& study) {
  double sum = 0;
  for (const Point& place : study.posture) sum += length(level(place));
  return sum / static_cast<double>(study.posture.size());
}

class Chooser {
 public:
  Chooser(const Model& model, std::vector<LeftOut>& left_out) : model_(model), left_out_(left_out) {}

  void leave_out(const Study& study, std::string reason) {
    left_out_.push_back({study.measured.clip, std::move(reason)});
  }

  /// Of gaits that are alike, keeps the one with the plainest name and then the plainest posture.
  std::vector<Study> gaits_of(std::vector<Study> gaits) {
    std::ranges::stable_sort(gaits, {}, [&](const Study& gait) {
      const bool is_named = has_word(name_of(gait), {"walk", "jog", "run", "sprint", "strafe"});
      return std::tuple(is_named_special(name_of(gait)), !is_named, is_named ? name_of(gait).size() : 0,
                        is_named ? 0 : spread_of(gait));
    });
    std::vector<Study> kept;
    for (const Study& gait : gaits) {
      const auto twin = std::ranges::find_if(kept, [&](const Study& other) { return is_alike(gait, other); });
      if (twin == kept.end()) {
        kept.push_back(gait);
      } else {
        leave_out(gait, "moves much as " + name_of(*twin) + " does");
      }
    }
    return kept;
  }

  /// The one that is calmest and most like the slowest gait, among those whose names promise most.
  Study idle_of(const std::vector<Study>& standing, const std::vector<Study>& gaits) {
    const auto walk = std::ranges::min_element(gaits, {}, &Study::speed);
    const auto idle = std::ranges::min_element(standing, {}, [&](const Study& study) {
      const double oddness = study.motion + (walk == gaits.end() ? spread_of(study) : posture_distance(study, *walk));
      const double hint =
          (has_word(name_of(study), {"idle", "stand"}) ? 0.25 : 1) * (is_named_special(name_of(study)) ? 4 : 1);
      const double stiffness = study.motion < least_breath ? 3 : 1;
      return oddness * hint * stiffness;
    });
    for (const Study& study : standing) {
      if (&study != &*idle) leave_out(study, "stands, but less plainly than " + name_of(*idle));
    }
    return *idle;
  }

 private:
  const std::string& name_of(const Study& study) const { return model_.clips[study.measured.clip].name; }

  bool is_alike(const Study& gait, const Study& kept) const {
    const bool is_special = is_named_special(name_of(gait)) && !is_named_special(name_of(kept));
    const double ratio = std::max(gait.speed() / kept.speed(), kept.speed() / gait.speed());
    return std::cos(gait.heading() - kept.heading()) > std::cos(alike_radians) &&
           ratio < (is_special ? alike_special_ratio : alike_ratio);
  }

  const Model& model_;
  std::vector<LeftOut>& left_out_;
};

}  // namespace

std::string_view fault_of(const Study& study) {
  if (study.seam == Seam::broken) return "does not loop";
  if (!is_upright(study)) return "is not upright";
  if (std::abs(study.lowest[0] - study.lowest[1]) > most_hover) return "keeps a foot off the ground";
  if (!study.moves()) return study.foot_motion > most_shuffle ? "moves its feet, but covers no ground" : "";
  return steps_evenly(study) && study.disagreement < most_disagreement ? "" : "does not step left and right in turn";
}

std::vector<Study> choose_clips(const Model& model, std::vector<Study> studies, std::vector<LeftOut>& left_out) {
  Chooser chooser(model, left_out);
  std::vector<Study> standing;
  std::vector<Study> moving;
  const double ground = ground_of(studies);
  for (Study& study : studies) {
    if (const std::string_view fault = fault_of(study); !fault.empty()) {
      chooser.leave_out(study, std::string(fault));
    } else if (!study.moves() && std::abs(study.lowest[0] - ground) > most_hover) {
      chooser.leave_out(study, "is not on the ground");
    } else {
      (study.moves() ? moving : standing).push_back(std::move(study));
    }
  }
  std::vector<Study> chosen = chooser.gaits_of(std::move(moving));
  if (!standing.empty()) chosen.push_back(chooser.idle_of(standing, chosen));
  std::ranges::stable_sort(chosen, {}, &Study::speed);
  std::ranges::sort(left_out, {}, &LeftOut::clip);
  return chosen;
}

}  // namespace crowdblend::io::measuring
