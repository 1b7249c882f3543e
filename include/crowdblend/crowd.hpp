// The animation state of all the characters that share a tree, and their whole frame in one call.
// docs/crowds.md and docs/playback.md teach it. The finer rules of states and fades are these.
//
// States. A value that names no state is counted as invalid, and the character stays where it is, or takes state 0 if
// it is new. A fade starts in the update that sees the change, with the new state's clips at their target weights. The
// clips of an outgoing state keep their pace, except its synced loops. A state that is entered while it is still fading
// out keeps its share and blend, and its loops go on, even those that have no weight just then.
//
// Loops in a fade. All synced loops share one position, whose pace is share * p + (1 - share) * q. The share is the
// current state's, after it has grown in this update, and p is that state's pace: 1 / D for its blended duration D, or
// that of StrideMatching. Each outgoing loop remembers the p that its state last had, and q is the mean of those by
// weight. With no outgoing loops the pace is p, and while the current state's synced leaves have no weight it is q.
//
// That position is the phase as long as the current state has a synced loop, with weight or without. A leaf whose
// duration or speed is 0 is no loop. In a state that has none, the phase advances by that state's own D, while the
// outgoing loops go on at the pace q, and set_phase() does not move them. If a state with loops is entered before they
// are gone, the phase jumps to their position, so that no clip does.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <memory_resource>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "crowdblend/blend_tree.hpp"
#include "crowdblend/conditioning.hpp"
#include "crowdblend/playback.hpp"

namespace crowdblend {
namespace detail {
struct CrowdState;
}  // namespace detail

/// The most characters in one crowd.
inline constexpr std::size_t max_characters = std::size_t{1} << 30;
/// The largest magnitude of a character's rate, and of a factor of its pace.
inline constexpr float max_rate = 1e6f;

/// A character of one crowd, for as long as it is in it. Default-constructed, it is no character.
/// It does not know which crowd it is from, and one that was removed can come back after its slot has been reused 2^31
/// times.
struct Character {
  std::uint32_t slot = 0;
  std::uint32_t generation = 0;

  bool operator==(const Character&) const = default;
};

/// What a crowd does to its parameters before it weighs them, in this order. By default, nothing.
struct Conditioning {
  /// The pair of parameters that is the movement. Empty names mean the root space's own, or those of the first state
  /// that is a space; a `linear` space has no second. Unknown names are refused, as is a setting below that needs a
  /// parameter which is not there.
  std::array<std::string, 2> movement{};
  /// If set, the movement is a world velocity. The crowd keeps a facing that follows it, and makes it local.
  std::optional<Following> following{};
  /// Multiplies a world velocity as it is made local, by `following` or by Crowd::set_motion(). Without `following`,
  /// what Crowd::set() is given is not scaled. Finite and within ±1e6. It converts units, or fits a tree whose walk
  /// was placed at 1 whatever its real speed.
  float unit_scale = 1;
  /// Applied to the movement.
  DeadZone dead_zone{};
  /// Smooths every parameter but the state, as smooth_input() does. Per second, finite and not negative; 0 is no
  /// smoothing. An invalid parameter eases to 0, and so does the other parameter of its space.
  float smoothing_speed = 0;
};

/// How far a character's pace may be changed so that its clips cover the ground that it does, as factors of the pace
/// that their durations give. 0 <= lowest <= highest <= max_rate, or refused. The default changes nothing.
///
/// In one cycle a blend covers the ground S: the sum of weight * velocity * seconds per cycle over its synced leaves
/// that `repeat`. A negative speed reverses a velocity, and a mirror reflects it. For a movement u, the pace becomes
/// dot(u, S) / dot(S, S) cycles a second, kept between lowest / D and highest / D for the blended duration D. Where S
/// is 0, it stays 1 / D. u is the local movement before the dead zone and input smoothing, and a movement of one
/// parameter is taken as straight ahead.
struct StrideMatching {
  float lowest = 1;
  float highest = 1;
};

/// The views of a CrowdFrame that cost time and memory, and so are empty unless they are asked for.
struct CrowdOutputs {
  bool root_motion = false;
  bool events = false;
  /// Refused with CrowdDesc::playing, whose slots have every time that matters.
  bool times = false;
};

struct CrowdDesc {
  Conditioning conditioning{};
  Smoothing smoothing{};
  /// Slots for each character's active clips, 0 to 8.
  std::size_t active_slots = 4;
  Truncation truncation = Truncation::plain;
  /// Room for this many characters, up to max_characters, is allocated at once.
  std::size_t capacity = 0;
  /// Must have every algorithm of the tree.
  Kernel kernel{};
  /// Needs a movement parameter, and takes the clips' `velocity`.
  StrideMatching stride{};
  /// 0 keeps a weight for every leaf. With 1 to 8, a character holds only that many clips, each in a slot that it keeps
  /// while it plays. The frame's active views are those slots, and `active_slots` and `truncation` are not used.
  /// Refused for a tree with a `direct` space.
  ///
  /// While a clip waits for a slot, no weight moves more than about twice as fast as it would with every leaf kept. If
  /// all of a new state's clips are waiting, its fade and its clocks start when the first gets a slot. Leaves that are
  /// one clip add up their weights under the first one's index, but leaves with no name stay apart.
  ///
  /// With enough slots and no `fade_restarts`, the results are those of keeping every leaf, at any time step, with two
  /// exceptions. A target under 4e-6 is dropped, so it does not count for the duration or the events. And a one-shot
  /// that is not synced and has no slot does not remember having been rewound past its start.
  ///
  /// With 0, characters go through the tree 128 at a time, as in evaluate(), and skip a branch that gives none of them
  /// any weight. So it is faster if like characters are next to each other. With slots, the order does not matter.
  std::size_t playing = 0;
  /// Gives each character a rate, for Crowd::set_rate().
  bool own_rates = false;
  CrowdOutputs outputs{};
  /// Where the characters' values, their handles and the scratch are stored; null means operator new. It must outlive
  /// the crowd, and is called only to gain room and when the crowd is destroyed, for blocks aligned to at most 64
  /// bytes. What it throws passes through, and the crowd is unchanged. It is called on the thread that adds, reserves
  /// or restores.
  std::pmr::memory_resource* memory = nullptr;
  /// Where a restart, or a return to a state that is still fading out, would make a clip jump, the old playing of the
  /// state fades out while the new one fades in. A leaf may then have two slots, with different times. It takes the
  /// state's `fade`, so it does nothing in a tree without states, or with one slot. Refused without `playing`.
  /// The frame's `progress` is the new playing's, and the old one still reports its one-shots' events.
  bool fade_restarts = false;
};

/// Settings for people who walk, with world velocities in metres a second: a following facing, a dead zone of 0.1, a
/// spring of 0.15 s, stride limits of 0.25 to 3, 4 playing slots, and `fade_restarts`. Reset `conditioning.following`
/// if you have facings for Crowd::set_motion(), or only a speed. Snapshots depend on these values, so no release
/// changes them.
[[nodiscard]] CrowdDesc walking_settings() noexcept;

/// What the last update gave, with characters in the order of their indices. The views are valid until a character is
/// added or removed, or the crowd is restored or reserved.
struct CrowdFrame {
  /// A column for each leaf; none with CrowdDesc::playing.
  Matrix<const float> weights{};
  /// In [0, 1).
  std::span<const float> phases{};
  /// Seconds for one cycle of the blend, before any rate or stride matching. 0 if no synced leaf that plays in the
  /// current state has a duration and a speed.
  std::span<const float> durations{};
  /// A column for each active slot: the leaf, its weight, and the time at which to sample it, in seconds. The
  /// heaviest come first, except with CrowdDesc::playing, where any slot may be spare. A spare slot has weight 0.
  Matrix<const std::uint32_t> active_clips{};
  Matrix<const float> active_weights{};
  Matrix<const float> active_times{};
  /// How far the current state's synced one-shots have played, from 0 to 1. Empty if the tree has none.
  std::span<const float> progress{};
  /// The unit vector that Conditioning::following keeps, or (0, 0) until the character first moves or
  /// Crowd::set_facing() gives it one. Empty without `following`.
  Vectors<const float> facing{};

  // The rest are those of CrowdOutputs.

  /// The ground that the clips covered in the last update, in the movement's units times seconds: x to the character's
  /// right and y ahead. A one-shot that has ended covers none, nor does a leaf whose duration or speed is 0, and a
  /// `ping_pong` clip covers ground backwards on its way back.
  Vectors<const float> root_motion{};
  /// A bit for each of BlendTree::event_names() that was passed in the last update. docs/playback.md says which
  /// leaves report them. The last update of a fade out counts only the seconds that were left of it, so a one-shot
  /// reports nothing after a cut. A character that stands exactly on an event that it has not heard, as after add(),
  /// set_phase() or restart(), hears it in the first update in which the clip moves.
  std::span<const std::uint32_t> events{};
  /// A column for each leaf: the time at which to sample it, in seconds. That of a leaf with no weight may jump.
  Matrix<const float> times{};

  /// Says which tree the frame is of, by a hash of its leaves' names, mirrors and durations, so that a call can refuse
  /// a bank that was built for other clips. 0, as in a frame that is filled in by hand, suits any bank.
  std::uint64_t tree_signature = 0;
};

/// Characters have the indices 0 to size() - 1. A new one takes the next; removing one moves the last into its index.
/// Calls that take a Character fail with `stale_handle` once it has been removed. A call that fails changes nothing.
/// One thread may change a crowd at a time. A crowd that was moved from may only be assigned to or destroyed.
class Crowd {
 public:
  /// Fails with `invalid_argument`, `not_found`, `limit_exceeded` or `unsupported`, naming the setting.
  [[nodiscard]] static Result<Crowd> create(const BlendTree& tree, const CrowdDesc& desc = {});

  Crowd(Crowd&&) noexcept;
  Crowd& operator=(Crowd&&) noexcept;
  ~Crowd();

  const BlendTree& tree() const noexcept;
  std::size_t size() const noexcept;
  /// The bytes that it has allocated. Each character takes 4 for each of its values, which docs/snapshots.md lists, and
  /// 12 for its handle. With 4 playing slots that is about 110, and under 256 with everything switched on. A tree with
  /// both states and a loop that is not synced adds 56. There is also scratch for each thread that the crowd can keep
  /// busy.
  std::size_t memory_use() const noexcept;
  /// Makes room for `capacity` characters in all.
  Result<Done> reserve(std::size_t capacity);

  /// Adds a character with all parameters 0, in constant time if there is room; a full crowd doubles its room. Its
  /// first update puts it at its targets and leaves it at `phase`, which must be in [0, 1).
  [[nodiscard]] Result<Character> add(float phase = 0);
  /// In constant time.
  CallResult<> remove(Character character) noexcept;
  CallResult<std::size_t> index_of(Character character) const noexcept;
  /// Fails with `invalid_argument` unless `index` is below size().
  CallResult<Character> character_at(std::size_t index) const noexcept;

  /// Parameters hold their values until they are set again. An invalid value is accepted; updates count it.
  CallResult<> set(Character character, Parameter parameter, float value) noexcept;
  /// Sets one parameter for the characters from index `first` on. Fails with `size_mismatch` past the last.
  CallResult<> set(Parameter parameter, Strided<const float> values, std::size_t first = 0) noexcept;
  CallResult<> set(Parameter parameter, Strided<const double> values, std::size_t first = 0) noexcept;
  /// Sets the movement from world velocities and facings, as to_local() does. Fails with `unsupported` in a crowd that
  /// follows velocity, or has no pair of movement parameters.
  CallResult<Report> set_motion(const Vectors<const float>& velocity, const Vectors<const float>& facing,
                                std::size_t first = 0) noexcept;
  CallResult<Report> set_motion(const Vectors<const double>& velocity, const Vectors<const double>& facing,
                                std::size_t first = 0) noexcept;

  /// Turns a character at once to a world direction, from which it goes on following its velocity. The direction is
  /// made a unit vector. Fails with `invalid_argument` if one is (0, 0) or not finite, with `size_mismatch` if the
  /// views disagree or pass the last character, and with `unsupported` without Conditioning::following.
  [[nodiscard]] CallResult<> set_facing(Character character, Vec2 facing) noexcept;
  [[nodiscard]] CallResult<> set_facing(const Vectors<const float>& facings, std::size_t first = 0) noexcept;

  /// Multiplies the speed of a character's clips, but not of its fades: 1 at first, 0 pauses, and less rewinds. One
  /// that is not finite or beyond ±max_rate is accepted; updates count it, and take it as 1. Fails with `unsupported`
  /// without CrowdDesc::own_rates.
  CallResult<> set_rate(Character character, float rate) noexcept;
  CallResult<> set_rate(Strided<const float> rates, std::size_t first = 0) noexcept;
  /// Moves the shared phase at once, which covers no ground and passes no event. Fails with `invalid_argument` unless
  /// every phase is in [0, 1).
  CallResult<> set_phase(Character character, float phase) noexcept;
  CallResult<> set_phase(Strided<const float> phases, std::size_t first = 0) noexcept;
  /// The next update enters the character's state anew, or its tree if that has no states: one-shots start again, and
  /// other clips that are not synced start from the phase.
  CallResult<> restart(Character character) noexcept;
  /// The next update, once it has entered any new state or restarted, plays the current state's synced one-shots on
  /// from this progress. The jump covers no ground and passes no event. Fails with `invalid_argument` unless every
  /// value is in [0, 1], and with `unsupported` if the tree has no synced one-shot.
  [[nodiscard]] CallResult<> set_progress(Character character, float progress) noexcept;
  [[nodiscard]] CallResult<> set_progress(Strided<const float> progress, std::size_t first = 0) noexcept;

  /// Runs every stage for `dt` seconds on this thread, without allocating and in under 48 KiB of stack. Fails with
  /// `invalid_argument` if `dt` is negative or not finite.
  CallResult<Report> update(float dt) noexcept;
  /// The same bits, in the caller's TBB arena.
  CallResult<Report> update_parallel(float dt) noexcept;
  /// The same bits, on a pool. It runs no more tasks than the machine has hardware threads.
  [[nodiscard]] CallResult<Report> update_parallel(float dt, const ThreadPool& pool) noexcept;

  CrowdFrame frame() const noexcept;

  /// The whole crowd, handles included, as bytes that any machine and any later release can read.
  [[nodiscard]] std::vector<std::byte> save() const;
  /// The chosen characters, without their handles.
  [[nodiscard]] Result<std::vector<std::byte>> save(std::span<const Character> characters) const;

  // These fail with `bad_data` if the bytes are cut short or damaged, or come from a crowd with another tree or other
  // settings. The capacity and the kernel may differ, and so may clip names that make no other leaves one clip.

  /// Becomes the crowd that save() was called on, with the handles that it had then.
  Result<Done> restore(std::span<const std::byte> snapshot);
  /// Overwrites `characters` with as many saved ones, in order.
  Result<Done> restore(std::span<const std::byte> snapshot, std::span<const Character> characters);
  /// Adds the saved characters, and returns their new handles in order.
  [[nodiscard]] Result<std::vector<Character>> insert(std::span<const std::byte> snapshot);

 private:
  friend struct detail::Access;
  explicit Crowd(std::unique_ptr<detail::CrowdState> state) noexcept;

  std::unique_ptr<detail::CrowdState> inside_;
};

/// Updates several crowds at once in the caller's TBB arena, and sums their reports. Fails with `invalid_argument`,
/// and updates none, for a bad `dt`, a null pointer or a crowd that is listed twice.
CallResult<Report> update_parallel(std::span<Crowd* const> crowds, float dt) noexcept;
/// The same on a pool. It may call `run` once for each crowd that is large enough to split by itself, and once for all
/// the others.
[[nodiscard]] CallResult<Report> update_parallel(std::span<Crowd* const> crowds, float dt,
                                                 const ThreadPool& pool) noexcept;

}  // namespace crowdblend
