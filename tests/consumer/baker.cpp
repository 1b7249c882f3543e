// A program outside the project that bakes the walk of the model that it is given.
#include <crowdblend/model.hpp>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const crowdblend::Model model = *crowdblend::Model::read(argv[1]);
  const auto bank = model.bake(*crowdblend::BlendTree::build({.clips = {{"walk", {0, 0}}}}));
  return bank->joint_count() == model.skeleton().joint_count() ? 0 : 1;
}
