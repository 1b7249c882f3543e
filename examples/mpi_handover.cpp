// A world divided over MPI ranks: mpirun -n 2 mpi_handover
//
// Each rank animates the walkers in its strip of the world, and hands those who leave it to their new rank as a
// snapshot, even in the middle of a fade from one state to another. At the end rank 0 gathers everyone, and checks
// their state, and every frame that they showed on the way, bit for bit against a run in one process.
#include <mpi.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <crowdblend/crowdblend.hpp>
#include <cstdio>
#include <functional>
#include <memory>
#include <numeric>
#include <vector>

namespace cb = crowdblend;

namespace {

constexpr int walker_count = 2000;
constexpr int frame_count = 600;
constexpr float dt = 1 / 30.0f;
constexpr float world_width = 20;  // m. The world wraps round.
/// Walking and crouching have this many leaves each, and the stumble has the last one.
constexpr std::uint32_t leaves_in_gait = 5;

template <class T, class E>
T must(cb::Result<T, E> result) {
  if (!result) {
    std::fprintf(stderr, "%s\n", result.error().message.c_str());
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  return *std::move(result);
}

/// The simulation's own state, in m and m/s.
struct Walker {
  int id;
  float x;
  float vx = 0;
  float vy = 0;
  float state = 0;
  /// Whether its last frame had clips of more than one state.
  bool is_fading = false;
  /// A hash of all its frames so far. The final state alone would not show a fade that went wrong and then ended.
  std::uint64_t history = 0;

  void step(int frame) {
    if ((frame + id) % 90 == 0 || frame == 0) {
      vx = static_cast<float>((id * 7 + frame) % 31 - 15) / 10;
      vy = static_cast<float>((id * 3 + frame) % 11 - 5) / 10;
    }
    // Some change state before the last fade is done.
    if ((frame + id) % (10 + id % 50) == 0) state = static_cast<float>((id + frame / 7) % 3);
    x = std::fmod(x + vx * dt + world_width, world_width);
  }

  void watch(const cb::CrowdFrame& frame, std::size_t index) {
    std::uint32_t states = 0;
    for (std::size_t slot = 0; slot < frame.active_clips.columns(); ++slot) {
      if (frame.active_weights(slot, index) > 0) states |= 1u << frame.active_clips(slot, index) / leaves_in_gait;
      remember(frame.active_clips(slot, index));
      remember(frame.active_weights(slot, index));
      remember(frame.active_times(slot, index));
    }
    remember(frame.root_motion.x[index]);
    remember(frame.root_motion.y[index]);
    remember(frame.events[index]);
    is_fading = std::popcount(states) > 1;
  }

  /// FNV-1a, a word at a time.
  template <class Word>
  void remember(Word word) {
    history = (history ^ std::bit_cast<std::uint32_t>(word)) * 0x100000001B3;
  }
};

/// Idle, and four directions at `speed` m/s.
cb::ClipDesc gait(float speed, float duration) {
  cb::BlendSpaceDesc ring{.clips = {{.duration = 4, .sync = false}}};
  for (const cb::Vec2 velocity : {cb::Vec2{0, speed}, {speed, 0}, {0, -speed}, {-speed, 0}}) {
    ring.clips.push_back({.position = velocity,
                          .duration = duration,
                          .velocity = velocity,
                          .events = {{"left", 0.1f}, {"right", 0.6f}}});
  }
  return {.space = std::make_shared<cb::BlendSpaceDesc>(ring), .fade = 0.5f};
}

cb::Crowd make_crowd() {
  const cb::BlendTree tree = must(cb::BlendTree::build(
      {.algorithm = cb::Algorithm::states,
       .parameters = {"state", ""},
       .clips = {gait(1.3f, 1), gait(0.8f, 1.4f), {.name = "stumble", .duration = 1.2f, .loop = cb::Loop::once}}}));
  cb::CrowdDesc settings = cb::walking_settings();
  settings.outputs = {.root_motion = true, .events = true};
  return must(cb::Crowd::create(tree, settings));
}

/// Sends `out` to one rank while receiving from another.
template <class T>
std::vector<T> exchange(const std::vector<T>& out, int to, int from) {
  MPI_Request sending;
  MPI_Isend(out.data(), static_cast<int>(out.size() * sizeof(T)), MPI_BYTE, to, 0, MPI_COMM_WORLD, &sending);
  MPI_Status status;
  MPI_Probe(from, 0, MPI_COMM_WORLD, &status);
  int bytes = 0;
  MPI_Get_count(&status, MPI_BYTE, &bytes);
  std::vector<T> in(bytes / sizeof(T));
  MPI_Recv(in.data(), bytes, MPI_BYTE, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  MPI_Wait(&sending, MPI_STATUS_IGNORE);
  return in;
}

struct Arrivals {
  std::size_t all = 0;
  std::size_t in_mid_fade = 0;
};

/// One rank's walkers, in the order of their indices in the crowd.
class Strip {
 public:
  Strip(int rank, int ranks) : rank_(rank), ranks_(ranks) {
    for (int id = 0; id < walker_count; ++id) {
      const Walker walker{id, world_width * static_cast<float>(id) / walker_count};
      if (owner_of(walker) != rank) continue;
      walkers_.push_back(walker);
      must(crowd_.add());
    }
  }

  void run() {
    const cb::Parameter x = must(crowd_.tree().find_parameter("x"));
    const cb::Parameter y = must(crowd_.tree().find_parameter("y"));
    const cb::Parameter state = must(crowd_.tree().find_parameter("state"));
    for (int frame = 0; frame < frame_count; ++frame) {
      for (Walker& walker : walkers_) walker.step(frame);
      migrate([&](const Walker& walker) { return owner_of(walker); });
      must(crowd_.set(x, cb::Strided<const float>(walkers_, &Walker::vx)));
      must(crowd_.set(y, cb::Strided<const float>(walkers_, &Walker::vy)));
      must(crowd_.set(state, cb::Strided<const float>(walkers_, &Walker::state)));
      must(crowd_.update(dt));
      const cb::CrowdFrame shown = crowd_.frame();
      for (std::size_t index = 0; index < walkers_.size(); ++index) walkers_[index].watch(shown, index);
    }
  }

  /// Every rank calls this together.
  void migrate(const std::function<int(const Walker&)>& destination) {
    for (int shift = 1; shift < ranks_; ++shift) {
      const int to = (rank_ + shift) % ranks_;
      const int from = (rank_ + ranks_ - shift) % ranks_;
      std::vector<Walker> leavers;
      std::vector<cb::Character> characters;
      for (std::size_t index = 0; index < walkers_.size(); ++index) {
        if (destination(walkers_[index]) != to) continue;
        leavers.push_back(walkers_[index]);
        characters.push_back(must(crowd_.character_at(index)));
      }
      const std::vector<std::byte> snapshot = exchange(must(crowd_.save(characters)), to, from);
      for (const cb::Character character : characters) remove(character);
      arrivals_.all += must(crowd_.insert(snapshot)).size();
      for (const Walker& walker : exchange(leavers, to, from)) {
        walkers_.push_back(walker);
        if (walker.is_fading) ++arrivals_.in_mid_fade;
      }
    }
  }

  /// Everyone's animation state, in the order of their ids.
  std::vector<std::byte> state() const {
    std::vector<std::size_t> order(walkers_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::size_t index) { return walkers_[index].id; });
    std::vector<cb::Character> characters(order.size());
    std::ranges::transform(order, characters.begin(),
                           [&](std::size_t index) { return must(crowd_.character_at(index)); });
    return must(crowd_.save(characters));
  }

  /// By id.
  std::vector<std::uint64_t> histories() const {
    std::vector<std::uint64_t> all(walker_count);
    for (const Walker& walker : walkers_) all[walker.id] = walker.history;
    return all;
  }

  Arrivals arrivals() const { return arrivals_; }

 private:
  int owner_of(const Walker& walker) const {
    return std::min(static_cast<int>(walker.x / world_width * static_cast<float>(ranks_)), ranks_ - 1);
  }

  /// The crowd moves its last character into the gap, so the walkers do the same.
  void remove(cb::Character character) {
    walkers_[must(crowd_.index_of(character))] = walkers_.back();
    walkers_.pop_back();
    must(crowd_.remove(character));
  }

  int rank_;
  int ranks_;
  std::vector<Walker> walkers_;
  cb::Crowd crowd_ = make_crowd();
  Arrivals arrivals_;
};

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  Strip strip(rank, ranks);
  strip.run();
  const Arrivals crossings = strip.arrivals();
  strip.migrate([](const Walker&) { return 0; });

  bool is_right = true;
  if (rank == 0) {
    Strip whole(0, 1);
    whole.run();
    is_right = strip.state() == whole.state() && strip.histories() == whole.histories();
    std::printf("%d ranks, %zu crossings into rank 0, %zu in mid-fade: %s one process\n", ranks, crossings.all,
                crossings.in_mid_fade, is_right ? "the same bits as" : "NOT the same as");
  }
  MPI_Finalize();
  return is_right ? 0 : 1;
}
