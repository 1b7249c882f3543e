// A live crowd: the loop that joins the simulation, the animation and the renderer. docs/live.md describes it.
#include <CLI/CLI.hpp>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <numbers>

#include "examples/live/renderer.hpp"
#include "examples/live/screen.hpp"

namespace {

template <class Work>
double milliseconds_of(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
}

/// From above the heads at the plaza's edge, or from the right of the first person.
Camera camera_for(const Settings& settings, const Simulation& simulation, const Instance& first) {
  if (!settings.follow) return {{0, 3.8f, 1 - simulation.reach()}, 0, 0.32f};
  const float yaw = std::atan2(first.ahead_x, first.ahead_z) + std::numbers::pi_v<float> / 2;
  return {{first.x - 3.2f * std::sin(yaw), 1.3f, first.z - 3.2f * std::cos(yaw)}, yaw, 0.1f};
}

/// Returns true when the number of people has changed, and false at the end.
bool run_crowd(const Wardrobe& wardrobe, Renderer& renderer, Screen& screen, Settings& settings) {
  const int count = settings.people;
  Simulation simulation(count);
  People people(wardrobe, simulation.walkers().size());
  renderer.set_people(simulation.walkers().size());
  while (const std::optional<float> seconds = screen.begin_frame(settings)) {
    if (settings.people != count) return true;
    const float dt = *seconds;
    const double steering = milliseconds_of([&] { simulation.step(dt); });
    const double update = milliseconds_of([&] { people.update(simulation.walkers(), dt); });
    const Camera camera = camera_for(settings, simulation, people.instances()[0]);
    const double matrices =
        milliseconds_of([&] { people.pose(camera.eye[0], camera.eye[2], renderer.map_matrices()); });
    const double drawing =
        milliseconds_of([&] { renderer.draw(people.instances(), camera, screen.aspect(), settings.colour_by_clip); });
    std::array<char, 160> caption{};
    std::snprintf(caption.data(), caption.size(),
                  "%d people: steering %.1f ms, update %.2f ms, matrices %.2f ms, drawing %.1f ms", count, steering,
                  update, matrices, drawing);
    screen.end_frame(caption.data());
  }
  return false;
}

struct Arguments {
  std::string model{};
  std::string space{};
  cb::ModelOptions options{.height = 1.75f};
  Settings settings{};
  std::string output{};
  int frames = 50;
  std::array<int, 2> size{1280, 720};
};

void run(Arguments arguments) {
  const Wardrobe wardrobe(arguments.model, arguments.options, arguments.space);
  Mesh mesh = load_mesh(arguments.model, wardrobe.model.meshes());
  add_box(mesh, {-0.05f, 0.03f, -0.18f}, {0.05f, 0.3f, 0.18f}, {0.12f, 0.05f, 0.02f},
          wardrobe.matrices_per_person() - 1);  // A briefcase.
  const auto [width, height] = arguments.size;
  const std::unique_ptr<Screen> screen = arguments.output.empty()
                                             ? open_window(width, height)
                                             : open_folder(arguments.output, arguments.frames, width, height);
  Renderer renderer(mesh, wardrobe.matrices_per_person());
  for (bool again = true; again;) again = run_crowd(wardrobe, renderer, *screen, arguments.settings);
}

}  // namespace

int main(int argc, char** argv) {
  Arguments arguments;
  CLI::App app("A crowd of one model crosses a plaza");
  app.add_option("MODEL", arguments.model, "A .glb or .gltf file")->required();
  app.add_option("SPACE", arguments.space, "What `crowdblend measure --height 1.75` wrote for it")->required();
  app.add_option("--clips-from", arguments.options.clips_from, "A further file of clips")->allow_extra_args(false);
  app.add_option("--hide", arguments.options.hide, "Meshes to leave out")->delimiter(',')->allow_extra_args(false);
  app.add_option("--people", arguments.settings.people, "Default: 5000")->check(CLI::Range(1, Plaza::max_agents));
  app.add_flag("--colour-by-clip", arguments.settings.colour_by_clip, "Colour each person by their heaviest clip");
  app.add_flag("--follow", arguments.settings.follow, "Keep the camera beside one person");
  app.add_option("--size", arguments.size, "WIDTH,HEIGHT in pixels")->delimiter(',')->check(CLI::Range(16, 8192));
  app.add_option("--output", arguments.output, "Write frames into this folder, and open no window");
  app.add_option("--frames", arguments.frames, "How many to write; default: 50")->check(CLI::Range(1, 1000));
  CLI11_PARSE(app, argc, argv);
  try {
    run(arguments);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "live: %s\n", error.what());
    return 1;
  }
}
