// Writes a snapshot of version 2 or 3 for snapshot_reader.py, which repeats these settings and values.
// usage: doc_snapshot_writer SPACE.json PLAYING RESTARTS SNAPSHOT
#include <crowdblend/crowdblend.hpp>
#include <crowdblend/io/space_file.hpp>
#include <cstdlib>
#include <fstream>

namespace cb = crowdblend;

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  const cb::BlendTree tree = *cb::BlendTree::build(*cb::io::read_space(argv[1]));
  const std::size_t playing = std::strtoul(argv[2], nullptr, 10);
  const bool restarts = argv[3][0] == '1';
  cb::Crowd crowd = *cb::Crowd::create(tree, {.stride = {0.5f, 2},
                                              .playing = playing,
                                              .own_rates = true,
                                              .outputs = {.root_motion = true, .events = true, .times = playing == 0},
                                              .fade_restarts = restarts && playing > 0});
  const cb::Parameter state = *tree.find_parameter("state");
  const cb::Character waver = *crowd.add(0.375f);
  const cb::Character returner = *crowd.add(0.5f);
  const bool left = crowd.update(0) && crowd.update(1.5f) && crowd.set(returner, state, 1) && crowd.update(0.25f);
  const cb::Character walker = *crowd.add(0.25f);
  bool done = left && crowd.set(walker, *tree.find_parameter("speed"), 1) && crowd.set_rate(walker, 2) &&
              crowd.update(0) && crowd.set(waver, state, 1) && crowd.set(returner, state, 0) && crowd.update(0.25f);
  if (restarts) {
    done = done && crowd.restart(waver) && crowd.update(0.5f) && crowd.set_progress(walker, 0) &&
           crowd.set_progress(waver, 0.5f);
  }
  const std::vector<std::byte> bytes = crowd.save();
  std::ofstream file(argv[4], std::ios::binary);
  return done && file.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes)).flush() ? 0 : 1;
}
