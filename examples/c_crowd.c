/* Weighs a batch and animates a crowd, from C99. Exits with 1 if a call fails or a result is wrong. */
#include <crowdblend/crowdblend.h>
#include <stdio.h>
#include <stdlib.h>

enum { clip_count = 5, agent_count = 1000 };

typedef struct Agent {
  float vx, vy;
  float weights[clip_count];
  crowdblend_character character;
} Agent;

static Agent agents[agent_count];
static const crowdblend_floats agent_vx = {&agents[0].vx, agent_count, sizeof(Agent)};
static const crowdblend_floats agent_vy = {&agents[0].vy, agent_count, sizeof(Agent)};
static crowdblend_error error;

static void check(crowdblend_status status) {
  if (status == CROWDBLEND_OK) return;
  fprintf(stderr, "error %d: %s\n", (int)status, error.message);
  exit(1);
}

/* Stands for an engine's job system, which would start a job for each index and wait for them all. */
static void run_jobs(void* context, size_t count, crowdblend_task task, void* job) {
  (void)context;
  for (size_t index = 0; index < count; ++index) task(job, index);
}

static const crowdblend_pool pool = {.options = {.parallel = CROWDBLEND_ON_POOL}, .run = run_jobs, .workers = 4};

static crowdblend_desc* describe(void) {
  crowdblend_desc* desc;
  check(crowdblend_desc_create("locomotion", CROWDBLEND_ANGULAR, 0, &desc, &error));
  check(crowdblend_desc_add_clip(desc, crowdblend_default_clip("idle", 0, 0), &error));
  check(crowdblend_desc_add_clip(desc, crowdblend_default_clip("forward", 0, 1), &error));
  check(crowdblend_desc_add_clip(desc, crowdblend_default_clip("right", 1, 0), &error));
  check(crowdblend_desc_add_clip(desc, crowdblend_default_clip("back", 0, -1), &error));
  check(crowdblend_desc_add_clip(desc, crowdblend_default_clip("left", -1, 0), &error));
  return desc;
}

/* Reads the velocities in place, and writes a row of weights into each agent. */
static void weigh(const crowdblend_desc* desc) {
  const crowdblend_matrix rows = {agents[0].weights, agent_count, sizeof(Agent), clip_count, sizeof(float)};
  crowdblend_space* space;
  check(crowdblend_space_build(desc, &space, &error));
  check(crowdblend_evaluate(space, agent_vx, agent_vy, rows, &pool.options, NULL, &error));
  crowdblend_space_destroy(space);
}

/* The first character's value in one column. */
static const void* first_of(crowdblend_const_matrix view, size_t column) {
  return (const char*)view.data + (ptrdiff_t)column * view.column_stride;
}

/* Runs half a second of frames, and returns the heaviest clip of the first agent. */
static uint32_t animate(const crowdblend_desc* desc) {
  crowdblend_tree* tree;
  check(crowdblend_tree_build(desc, &tree, &error));
  uint32_t x, y;
  check(crowdblend_tree_find_parameter(tree, "x", &x, &error));
  check(crowdblend_tree_find_parameter(tree, "y", &y, &error));

  crowdblend_crowd_desc basics;
  crowdblend_setting settings[4];
  size_t setting_count;
  check(crowdblend_walking_settings(&basics, settings, 4, &setting_count, &error));
  crowdblend_crowd* crowd;
  check(crowdblend_crowd_create_with(tree, &basics, settings, setting_count, &crowd, &error));
  crowdblend_tree_destroy(tree);
  for (int i = 0; i < agent_count; ++i) check(crowdblend_crowd_add(crowd, 0, &agents[i].character, &error));

  for (int step = 0; step < 30; ++step) {
    check(crowdblend_crowd_set_floats(crowd, x, agent_vx, 0, &error));
    check(crowdblend_crowd_set_floats(crowd, y, agent_vy, 0, &error));
    check(crowdblend_crowd_update_on_pool(crowd, 1 / 60.0f, &pool, NULL, &error));
  }
  const crowdblend_frame frame = crowdblend_crowd_frame(crowd);
  size_t slot = 0;
  for (size_t other = 1; other < frame.active_weights.columns; ++other) {
    if (*(const float*)first_of(frame.active_weights, other) > *(const float*)first_of(frame.active_weights, slot)) {
      slot = other;
    }
  }
  const uint32_t heaviest = *(const uint32_t*)first_of(frame.active_clips, slot);
  printf("sample clip %u at %g s\n", (unsigned)heaviest, *(const float*)first_of(frame.active_times, slot));
  crowdblend_crowd_destroy(crowd);
  return heaviest;
}

int main(void) {
  for (int i = 0; i < agent_count; ++i) agents[i].vx = 0.75f;
  crowdblend_desc* desc = describe();
  weigh(desc);
  const float right = agents[agent_count - 1].weights[2];
  printf("on %s, right has the weight %g\n", crowdblend_kernel_name(0), right);
  /* In the crowd they turn to face the way that they go, so they walk forward. */
  const uint32_t heaviest = animate(desc);
  crowdblend_desc_destroy(desc);
  return right == 0.75f && heaviest == 1 ? 0 : 1;
}
