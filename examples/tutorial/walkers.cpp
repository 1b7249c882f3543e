// From a model to the matrices of a crowd that walks and waves. docs/tutorial.md explains each step.
#include <crowdblend/crowdblend.hpp>
#include <crowdblend/io/space_file.hpp>
#include <crowdblend/model.hpp>
#include <cstdio>
#include <vector>

namespace cb = crowdblend;

int main(int argc, char** argv) {
  if (argc != 6) return std::puts("usage: walkers MODEL SPACE WAVE_CLIP UPPER_ARM LOWER_ARM"), 2;
  const cb::Model model = *cb::Model::read(argv[1], {.height = 1.75f});
  for (const std::string& note : model.notes()) std::puts(note.c_str());
  const cb::Skeleton skeleton = model.skeleton();

  const cb::BlendTree gaits = *cb::BlendTree::build(*cb::io::read_space(argv[2]));
  const cb::ClipBank gait_bank = *model.bake(gaits, {.format = cb::BankFormat::compact});

  const cb::Model::Clip wave = *model.find_clip(argv[3]);
  const cb::BlendTree gestures = *cb::BlendTree::build(
      {.algorithm = cb::Algorithm::states,
       .parameters = {"gesture"},
       .clips = {{.name = "rest"}, {.name = wave.name, .duration = wave.duration, .loop = cb::Loop::once}}});
  const cb::ClipBank gesture_bank = *model.bake(gestures, {.layering = cb::Layering::replace}, {"rest"});
  const std::vector<float> arm = *skeleton.mask_from(*model.find_joint(argv[4]));

  constexpr int people = 1000;
  cb::Crowd walkers = *cb::Crowd::create(gaits, cb::walking_settings());
  cb::Crowd wavers = *cb::Crowd::create(gestures, {.playing = 2});
  const cb::Character first = *walkers.add();
  for (int i = 1; i < people; ++i) *walkers.add(static_cast<float>(i) / people);
  for (int i = 0; i < people; ++i) *wavers.add();

  const std::vector<float> east(people, 0.0f), north(people, 1.4f);  // Each person's velocity, in m/s.
  std::vector<float> matrices(people * skeleton.output_count() * 12);
  const cb::Skeleton socket = *model.socket(argv[5]);
  std::vector<float> sockets(people * 12);

  for (int tick = 0; tick <= 120; ++tick) {
    *walkers.set(*gaits.find_parameter("right"), east);
    *walkers.set(*gaits.find_parameter("ahead"), north);
    *walkers.update(1 / 30.0f);

    const cb::Parameter gesture = *gestures.find_parameter("gesture");
    if (wavers.frame().progress[0] >= 1) *wavers.set(first, gesture, 0);
    if (tick == 30) *wavers.set(first, gesture, 1);
    *wavers.update(1 / 30.0f);

    const cb::PoseLayer layers[] = {{&gait_bank, walkers.frame()}, {&gesture_bank, wavers.frame(), arm}};
    *cb::sample_matrices(layers, skeleton, {matrices});
    *cb::sample_matrices(layers, socket, {sockets});
    if (tick % 30 == 0) std::printf("%d s: %s is %.2f m up\n", tick / 30, argv[5], sockets[7]);
  }
}
