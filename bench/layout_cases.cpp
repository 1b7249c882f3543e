// `angular` where the data is not dense planes, but in other layouts of the caller's.
#include <memory>

#include "bench/workload.hpp"

namespace crowdblend::bench {
namespace {

/// The size of DetourCrowd's agent, whose velocity is the first and third of three floats.
constexpr std::size_t agent_floats = 624 / sizeof(float);

using Storage = std::vector<float>;

/// The usual inputs, `stride` floats apart, with y `y_offset` floats after x.
Inputs spread_inputs(Storage& storage, std::size_t stride, std::size_t y_offset) {
  const Inputs dense = pedestrians(usual_characters);
  storage.resize(usual_characters * stride);
  for (std::size_t i = 0; i < usual_characters; ++i) {
    storage[i * stride] = dense.x[i];
    storage[i * stride + y_offset] = dense.y[i];
  }
  const auto bytes = static_cast<std::ptrdiff_t>(stride * sizeof(float));
  return {{storage.data(), usual_characters, bytes}, {storage.data() + y_offset, usual_characters, bytes}};
}

enum class CallerLayout { rows, pairs, agents };

Job layout_job(CallerLayout layout, Kernel kernel) {
  const auto storage = std::make_shared<Storage>();
  const BlendSpace space = locomotion_space(Algorithm::angular, usual_clips);
  Inputs inputs = pedestrians(usual_characters);
  WeightView weights = shared_weights({usual_clips, usual_characters});
  if (layout == CallerLayout::rows) {
    storage->resize(usual_clips * usual_characters);
    weights = WeightView::rows(storage->data(), usual_clips, usual_characters);
  } else {
    inputs = layout == CallerLayout::pairs ? spread_inputs(*storage, 2, 1) : spread_inputs(*storage, agent_floats, 2);
  }
  const auto run = [=, owner = storage] { must(evaluate(space, inputs, weights, {kernel})); };
  return checked_job(run, weights, reference_for(space, inputs));
}

}  // namespace

void add_layout_cases() {
  for (const Kernel& kernel : main_kernels()) {
    const std::string name(kernel.name());
    for (const auto& entry : {std::pair("angular-rows", CallerLayout::rows),
                              {"angular-pairs", CallerLayout::pairs},
                              {"angular-agents", CallerLayout::agents}}) {
      add_case({entry.first, name, usual_clips, usual_characters}, [=] { return layout_job(entry.second, kernel); });
    }
  }
}

}  // namespace crowdblend::bench
