#include "src/io/gait/choice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <tuple>

#include "src/io/gait/claim.hpp"
#include "src/io/quantile.hpp"
#include "src/io/text/failure.hpp"

namespace crowdblend::io {
namespace choosing {
namespace {

/// The clips times the joints, which the time and the memory of choosing go by.
constexpr std::size_t max_clip_joints = std::size_t{1} << 18;
/// Shares of the model's usual height: the least for a clip that is upright, and for one whose name says that it is.
constexpr double lowest_upright = 0.83;
constexpr double lowest_believed = 0.55;
/// In heights.
constexpr double most_hover = 0.1;
constexpr double most_shuffle = 0.04;
constexpr double least_breath = 1e-3;
/// In heights a second: an idle may shuffle or drift up to this.
constexpr double fastest_idle = 0.4;
/// A still pose that is this much wider than the gait has its arms out.
constexpr double widest_still_pose = 1.25;
/// Two gaits are alike within this angle and this ratio of speeds, or the second ratio if they are named as the same
/// gait.
constexpr double alike_radians = 20 * std::numbers::pi / 180;
constexpr double alike_ratio = std::numbers::sqrt2;
constexpr double alike_named_ratio = 1.7;
/// A run that has less than this share of the walk's speed is none.
constexpr double slowest_run = 0.6;

struct Candidate {
  Study study;
  Claim claim;
};

/// Whether each left footfall is followed by a right one, about half a stride later.
bool steps_evenly(const Study& study) {
  const std::vector<float>& right = study.footfalls[1];
  if (right.empty() || right.size() != study.strides()) return false;
  return std::ranges::all_of(study.footfalls[0], [&](float fall) {
    const auto next = std::ranges::upper_bound(right, fall);
    const float wait = (next == right.end() ? right[0] + 1 : *next) - fall;
    return std::abs(wait * static_cast<float>(study.strides()) - 0.5f) < 0.3f;
  });
}

/// How far the mesh is from the body's upright axis: least with the arms hanging, and most in a T-pose.
double spread_of(const Study& study) {
  const Point middle = mean_of(study.posture);
  double sum = 0;
  for (const Point& place : study.posture) sum += length(level(place - middle));
  return sum / static_cast<double>(study.posture.size());
}

/// The mean distance between the two postures, as if they stood on one spot.
double posture_distance(const Study& a, const Study& b) {
  const Point apart = level(mean_of(a.posture) - mean_of(b.posture)) + Point{0, a.ground - b.ground, 0};
  double sum = 0;
  for (std::size_t i = 0; i < a.posture.size(); ++i) sum += length(a.posture[i] - b.posture[i] - apart);
  return sum / static_cast<double>(a.posture.size());
}

class Chooser {
 public:
  Chooser(const ModelData& model, std::span<const std::size_t> feet) : model_(model) {
    for (std::size_t clip = 0; clip < model.clips.size(); ++clip) consider(clip, feet);
    std::vector<double> heights;
    for (const Candidate& candidate : candidates_) heights.push_back(candidate.study.height);
    if (!heights.empty()) usual_height_ = quantile(heights, 0.7);
  }

  Choice choose() && {
    std::vector<Candidate> moving;
    std::vector<Candidate> standing;
    for (Candidate& candidate : candidates_) {
      if (const std::string_view fault = fault_in(candidate); !fault.empty()) {
        leave_out(candidate.study.clip, std::string(fault));
      } else {
        (candidate.study.moves() ? moving : standing).push_back(std::move(candidate));
      }
    }
    choose_gaits(std::move(moving));
    choose_idle(std::move(standing));
    std::ranges::sort(choice_.left_out, {}, &LeftOut::clip);
    return std::move(choice_);
  }

 private:
  const std::string& name_of(const Study& study) const { return model_.clips[study.clip].name; }

  void leave_out(std::size_t clip, std::string reason) { choice_.left_out.push_back({clip, std::move(reason)}); }

  /// A gait that is named as another activity too, such as a drunk's walk, may yet be the only one.
  void consider(std::size_t clip, std::span<const std::size_t> feet) {
    Claim claim = claim_of(model_.clips[clip].name);
    if (claim.is_other_activity && (claim.role == ClipRole::unknown || claim.role == ClipRole::idle))
      return leave_out(clip, "is named as something else");
    auto study = as_result([&] { return study_as_named(model_, clip, feet); });
    if (!study) return leave_out(clip, "moves the model out of all bounds");
    // A name that the mesh contradicts says nothing: an idle that strides along, or a walk that stands.
    if (claim.role != ClipRole::unknown && study->moves() == (claim.role == ClipRole::idle)) claim = {};
    candidates_.push_back({std::move(*study), claim});
  }

  std::string_view fault_in(const Candidate& candidate) const {
    const bool is_believed = candidate.claim.is_plain();
    if (!(candidate.study.height > (is_believed ? lowest_believed : lowest_upright) * usual_height_))
      return "is not upright";
    return is_believed ? "" : fault_of(candidate.study);
  }

  /// Why a gait is not needed beside one that was kept. Empty if it is.
  std::string redundancy(const Candidate& gait, const Candidate& kept) const {
    const ClipRole role = gait.claim.role;
    const bool is_faster_role = kept.claim.role < role && role != ClipRole::unknown;
    const double ratio = gait.study.speed() / kept.study.speed();
    const bool is_parallel = std::cos(gait.study.heading() - kept.study.heading()) > std::cos(alike_radians);
    const double widest = role == ClipRole::unknown ? alike_ratio : alike_named_ratio;
    if (is_parallel && (is_faster_role ? ratio < slowest_run : std::max(ratio, 1 / ratio) < widest))
      return "moves much as " + name_of(kept.study) + " does";
    if (!kept.claim.is_plain()) return {};
    const bool is_variant =
        is_parallel ? role == kept.claim.role && gait.claim.extras > kept.claim.extras : !gait.claim.goes_aside;
    const bool is_odd =
        gait.claim.is_other_activity ||
        (role == ClipRole::unknown && gait.claim.extras > (gait.claim.goes_aside ? kept.claim.extras : 0));
    const bool is_mislabelled = is_parallel && gait.claim.goes_aside;
    return is_variant || is_odd || is_mislabelled ? "is less plain than " + name_of(kept.study) : "";
  }

  /// The plainest names come first, and walks before runs, so that a walk never gives way to one.
  void choose_gaits(std::vector<Candidate> gaits) {
    std::ranges::stable_sort(gaits, {}, [](const Candidate& gait) {
      const Claim& claim = gait.claim;
      return std::tuple(claim.is_other_activity, claim.goes_aside, claim.role, claim.extras,
                        claim.role == ClipRole::unknown ? spread_of(gait.study) : 0);
    });
    std::vector<const Candidate*> kept;
    for (const Candidate& gait : gaits) {
      std::string reason;
      for (std::size_t i = 0; i < kept.size() && reason.empty(); ++i) reason = redundancy(gait, *kept[i]);
      reason.empty() ? kept.push_back(&gait) : leave_out(gait.study.clip, reason);
    }
    if (!kept.empty() && !kept[0]->claim.is_plain()) {
      std::ranges::stable_sort(
          kept, {}, [](const Candidate* gait) { return std::pair(gait->claim.goes_aside, -gait->study.speed()); });
    }
    for (const Candidate* gait : kept) choice_.gaits.push_back(gait->study);
  }

  /// Why a clip that stands is no idle for the chosen gait. Empty if it could be.
  std::string_view unfitness(const Candidate& candidate) const {
    if (choice_.gaits.empty()) return "";
    const Study& study = candidate.study;
    const Study& gait = choice_.gaits[0];
    if (study.motion < least_breath * study.height && spread_of(study) > widest_still_pose * spread_of(gait))
      return "is a T-pose";
    return !candidate.claim.is_plain() && std::abs(study.ground - gait.ground) > most_hover * gait.height
               ? "is not on the ground"
               : "";
  }

  /// Of those with the plainest names, the one that is calmest and most like the gait. A still pose is the last resort.
  void choose_idle(std::vector<Candidate> standing) {
    std::ranges::stable_sort(standing, {}, [&](const Candidate& candidate) {
      const auto& [study, claim] = candidate;
      const double oddness =
          study.motion + (choice_.gaits.empty() ? spread_of(study) : posture_distance(study, choice_.gaits[0]));
      return std::tuple(!claim.is_plain(), claim.is_plain() ? claim.extras : 0,
                        study.motion < least_breath * study.height, claim.is_plain() ? name_of(study).size() : 0,
                        oddness);
    });
    for (const Candidate& candidate : standing) {
      if (const std::string_view reason = unfitness(candidate); !reason.empty()) {
        leave_out(candidate.study.clip, std::string(reason));
      } else if (choice_.idle) {
        leave_out(candidate.study.clip, "stands, but less plainly than " + name_of(*choice_.idle));
      } else {
        choice_.idle = candidate.study;
      }
    }
  }

  const ModelData& model_;
  std::vector<Candidate> candidates_;
  double usual_height_ = 0;
  Choice choice_;
};

}  // namespace
}  // namespace choosing

Study study_as_named(const ModelData& model, std::size_t clip, std::span<const std::size_t> feet) {
  Study study = study_clip(model, clip, feet);
  if (claim_of(model.clips[clip].name).role != ClipRole::idle || study.speed() > choosing::fastest_idle * study.height)
    return study;
  study.evidence = Evidence::none;
  study.velocity = {};
  study.footfalls = {};
  study.foot_motion = 0;
  return study;
}

std::string_view fault_of(const Study& study) {
  if (study.seam == Seam::broken) return "does not loop";
  if (study.moves()) return choosing::steps_evenly(study) ? "" : "does not step left and right in turn";
  return study.foot_motion > choosing::most_shuffle * study.height
             ? "moves its feet, but does not step left and right in turn"
             : "";
}

Choice choose_clips(const ModelData& model, std::span<const std::size_t> feet) {
  if (model.clips.size() * model.joints.size() > choosing::max_clip_joints) {
    throw Failure(ErrorCode::limit_exceeded,
                  fmt::format("{}: {} clips times {} joints is more than the limit of {}", model.source,
                              model.clips.size(), model.joints.size(), choosing::max_clip_joints));
  }
  return choosing::Chooser(model, feet).choose();
}

}  // namespace crowdblend::io
