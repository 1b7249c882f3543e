#include "crowdblend/crowd.hpp"

#include <cstring>
#include <utility>

#include "src/access.hpp"
#include "src/batch/call.hpp"
#include "src/batch/operand.hpp"
#include "src/crowd/settings.hpp"
#include "src/crowd/state.hpp"

namespace crowdblend {
namespace detail {
namespace {

CallResult<> check_settings(const CrowdDesc& desc) {
  const Conditioning& conditioning = desc.conditioning;
  if (auto valid = check(conditioning.following.value_or(Following())); !valid) return valid;
  if (auto valid = check_scale(conditioning.unit_scale); !valid) return valid;
  if (auto valid = check(conditioning.dead_zone); !valid) return valid;
  if (auto valid = check_input_speed(conditioning.smoothing_speed); !valid) return valid;
  if (auto valid = check(desc.truncation); !valid) return valid;
  if (desc.active_slots > max_active_clips) {
    return call_error(ErrorCode::invalid_argument, "active_slots is %zu; it must be 0 to 8", desc.active_slots);
  }
  return check(desc.smoothing);
}

CallResult<> check_playback(const CrowdDesc& desc, const Tree& tree) {
  const auto [lowest, highest] = desc.stride;
  if (!(lowest >= 0 && lowest <= highest && highest <= max_rate)) {
    return call_error(ErrorCode::invalid_argument, "stride is %g to %g; it must have 0 <= lowest <= highest <= 1e6",
                      static_cast<double>(lowest), static_cast<double>(highest));
  }
  return holder_for(desc).check(tree, desc);
}

/// Null if the tree has none, or it is `direct`.
const Node* moving_space(const Tree& tree) {
  const Node* node = tree.moving_node();
  return node != nullptr && node->space ? node : nullptr;
}

Result<Done> find_movement(CrowdState& crowd) {
  const Conditioning& conditioning = crowd.desc.conditioning;
  const bool named = !conditioning.movement[0].empty() || !conditioning.movement[1].empty();
  for (std::size_t axis = 0; axis < 2; ++axis) {
    if (const Node* space = moving_space(crowd.tree); space != nullptr && !named)
      crowd.movement[axis] = space->parameters[axis];
    if (conditioning.movement[axis].empty()) continue;
    const Result<Parameter> parameter = crowd.blend_tree.find_parameter(conditioning.movement[axis]);
    if (!parameter) return Error{ErrorCode::not_found, "conditioning.movement: " + parameter.error().message};
    crowd.movement[axis] = parameter->index;
  }
  if (crowd.movement[1] == crowd.movement[0]) crowd.movement[1].reset();
  const bool shapes = conditioning.dead_zone.radius > 0 || conditioning.dead_zone.length != InputLength::keep;
  if ((shapes && !crowd.movement[0]) || (conditioning.following && !(crowd.movement[0] && crowd.movement[1]))) {
    return Error{ErrorCode::unsupported,
                 std::string(conditioning.following ? "a following facing needs two movement parameters"
                                                    : "a dead zone needs a movement parameter") +
                     "; name them in conditioning.movement"};
  }
  if (matches_stride(crowd.desc) && !crowd.movement[0]) {
    return Error{ErrorCode::unsupported, "stride needs a movement parameter; name it in conditioning.movement"};
  }
  return Done{};
}

/// What a character with all parameters 0 looks like, so that a new one can be drawn before its first update.
std::vector<float> make_newcomer(const CrowdState& like) {
  CrowdDesc desc = like.desc;
  desc.memory = nullptr;  // A host's arena might never get this crowd's memory back.
  CrowdState crowd(like.blend_tree, desc);
  crowd.movement = like.movement;
  crowd.reserve(1, false);
  crowd.handles.add();
  *crowd.planes(crowd.fields.fresh).data = 1;
  if (crowd.fields.own_rate) *crowd.planes(crowd.fields.own_rate).data = 1;
  update_crowd(crowd, 0, Threads::caller);
  std::vector<float> row(crowd.fields.values());
  for (std::size_t plane = 0; plane < row.size(); ++plane)
    std::memcpy(&row[plane], crowd.storage.plane(plane), sizeof(float));
  row[crowd.fields.fresh.first] = 1;
  std::fill_n(row.data() + crowd.fields.smoothed_parameters.first, crowd.fields.smoothed_parameters.count, no_value);
  return row;
}

CallResult<> check_list(std::span<Crowd* const> crowds) {
  std::size_t good = 0;
  while (good < crowds.size() && crowds[good] != nullptr && !std::exchange(Access::inside(*crowds[good])->listed, true))
    ++good;
  for (Crowd* crowd : crowds.first(good)) Access::inside(*crowd)->listed = false;
  if (good == crowds.size()) return Done{};
  return call_error(ErrorCode::invalid_argument, "crowd %zu of the list is %s", good,
                    crowds[good] == nullptr ? "null" : "a repeat");
}

/// Calls into a pool do not nest, so each crowd of a list is either split over the pool by itself, or updated whole in
/// one task beside others. It is split if that keeps as many workers busy as the list, of `characters` in all, could
/// while this crowd held one of them.
bool is_better_split(const CrowdState& crowd, std::size_t characters, std::size_t workers) {
  const std::size_t alone = std::min(crowd.scratch.planes(), crowd.size() / crowd.grain());
  return alone > 1 && alone >= std::min(workers, characters / crowd.size());
}

Report update_list(std::span<Crowd* const> crowds, float dt, const ThreadPool& pool) {
  const std::size_t workers = workers_of(pool);
  std::size_t characters = 0;
  for (const Crowd* crowd : crowds) characters += crowd->size();

  Report report;
  std::size_t split = 0;
  for (Crowd* crowd : crowds) {
    CrowdState& state = *Access::inside(*crowd);
    if (!is_better_split(state, characters, workers)) continue;
    report.invalid_inputs += update_crowd(state, dt, {&pool}).invalid_inputs;
    ++split;
  }
  const auto update_whole = [&](const Range& range) {
    std::size_t invalid = 0;
    for (Crowd* crowd : crowds.subspan(range.first, range.count)) {
      CrowdState& state = *Access::inside(*crowd);
      if (!is_better_split(state, characters, workers))
        invalid += update_crowd(state, dt, Threads::caller).invalid_inputs;
    }
    return invalid;
  };
  report.invalid_inputs += sum_in_pool(pool, {crowds.size(), 1, 0, crowds.size() - split}, RangeWork(update_whole));
  return report;
}

}  // namespace
}  // namespace detail

using namespace detail;

CrowdDesc walking_settings() noexcept {
  return {.conditioning = {.following = Following{}, .dead_zone = {0.1f}},
          .smoothing = {SmoothingMode::spring, 0.15f},
          .stride = {0.25f, 3},
          .playing = 4,
          .fade_restarts = true};
}

Result<Crowd> Crowd::create(const BlendTree& tree, const CrowdDesc& desc) {
  const FloatMode mode;
  if (auto valid = check_settings(desc); !valid) return valid.error();
  if (auto valid = check_playback(desc, *Access::inside(tree)); !valid) return valid.error();
  if (const Space* space = first_unsupported(info_of(desc.kernel), *Access::inside(tree)))
    return lacks_algorithm(info_of(desc.kernel), *space);
  auto state = std::make_unique<CrowdState>(tree, desc);
  if (auto found = find_movement(*state); !found) return found.error();
  if (auto reserved = state->reserve(desc.capacity, false); !reserved) return reserved.error();
  state->newcomer = make_newcomer(*state);
  return Crowd(std::move(state));
}

Crowd::Crowd(std::unique_ptr<CrowdState> state) noexcept : inside_(std::move(state)) {}
Crowd::Crowd(Crowd&&) noexcept = default;
Crowd& Crowd::operator=(Crowd&&) noexcept = default;
Crowd::~Crowd() = default;

const BlendTree& Crowd::tree() const noexcept { return inside_->blend_tree; }
std::size_t Crowd::size() const noexcept { return inside_->size(); }
Result<Done> Crowd::reserve(std::size_t capacity) { return inside_->reserve(capacity, false); }

std::size_t Crowd::memory_use() const noexcept {
  return sizeof(CrowdState) + inside_->newcomer.capacity() * sizeof(float) + inside_->storage.bytes() +
         inside_->scratch.bytes() + inside_->handles.bytes();
}

Result<Character> Crowd::add(float phase) {
  if (auto valid = check_phase(phase); !valid) return valid.error();
  const std::size_t index = size();
  if (auto reserved = inside_->reserve(index + 1, true); !reserved) return reserved.error();
  inside_->write(index, inside_->newcomer.data());
  const Character character = inside_->handles.add();
  if (phase != 0) set_phase(character, phase);
  return character;
}

CallResult<> Crowd::remove(Character character) noexcept {
  const auto index = index_of(character);
  if (!index) return index.error();
  const std::size_t last = size() - 1;
  for (std::size_t plane = 0; plane < inside_->fields.values(); ++plane) {
    float* values = inside_->storage.plane(plane);
    std::memmove(values + *index, values + last, sizeof(float));
    values[last] = 0;
  }
  inside_->handles.remove(*index);
  return Done{};
}

CallResult<std::size_t> Crowd::index_of(Character character) const noexcept {
  if (const auto index = inside_->handles.index_of(character)) return *index;
  return call_error(ErrorCode::stale_handle,
                    "character %u, generation %u, is not in the crowd; it was removed or never added", character.slot,
                    character.generation);
}

CallResult<Character> Crowd::character_at(std::size_t index) const noexcept {
  if (index < size()) return inside_->handles.at(index);
  return call_error(ErrorCode::invalid_argument, "there is no index %zu in a crowd of %zu", index, size());
}

CallResult<Report> Crowd::update(float dt) noexcept {
  if (auto valid = check_dt(dt); !valid) return valid.error();
  return update_crowd(*inside_, dt, Threads::caller);
}

CallResult<Report> Crowd::update_parallel(float dt) noexcept { return update_parallel(dt, ThreadPool{}); }

CallResult<Report> Crowd::update_parallel(float dt, const ThreadPool& pool) noexcept {
  if (auto valid = check_dt(dt); !valid) return valid.error();
  return update_crowd(*inside_, dt, {&pool});
}

CrowdFrame Crowd::frame() const noexcept {
  const CrowdState& crowd = *inside_;
  const Fields& fields = crowd.fields;
  const auto plane = [&](Field field) {
    return field ? std::span(crowd.view(field).data(), size()) : std::span<const float>();
  };
  const auto pair = [&](Field field) {
    return field ? Vectors<const float>{crowd.view(field).column(0), crowd.view(field).column(1)}
                 : Vectors<const float>();
  };
  const auto integers = [&](Field field) { return reinterpret_cast<const std::uint32_t*>(crowd.view(field).data()); };
  CrowdFrame frame{
      .phases = plane(fields.phase),
      .durations = plane(fields.duration),
      .active_clips = {{integers(fields.active_clips), size()},
                       fields.active_clips.count,
                       crowd.view(fields.active_clips).column_stride()},
      .active_times = crowd.view(fields.active_times),
      .progress = plane(fields.progress),
      .facing = pair(fields.facing),
      .root_motion = pair(fields.root_motion),
      .events = fields.events ? std::span(integers(fields.events), size()) : std::span<const std::uint32_t>(),
      .times = fields.times ? crowd.view(fields.times) : Matrix<const float>(),
      .tree_signature = crowd.tree.signature};
  crowd.holder.show_weights(crowd, frame);
  return frame;
}

CallResult<Report> update_parallel(std::span<Crowd* const> crowds, float dt) noexcept {
  return update_parallel(crowds, dt, ThreadPool{});
}

CallResult<Report> update_parallel(std::span<Crowd* const> crowds, float dt, const ThreadPool& pool) noexcept {
  if (auto valid = check_dt(dt); !valid) return valid.error();
  if (auto valid = check_list(crowds); !valid) return valid.error();
  return update_list(crowds, dt, pool);
}

}  // namespace crowdblend
