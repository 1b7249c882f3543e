/* The C99 interface, for spaces, batches, crowds, poses and matrices; docs/c-api.md is its guide. Each function wraps
 * its C++ counterpart, whose header states the ranges and failures.
 *
 * A function that can fail returns a status, and takes an `error` last, which may be NULL and is written only on
 * failure. A failed call changes nothing else. No exception crosses. A NULL handle or result pointer is refused, a
 * NULL text is empty, and destroying NULL does nothing. Texts are UTF-8, and are copied. Those that a function gives
 * belong to the library.
 *
 * The structs and numbers here never change. Later releases add functions, statuses, flags and settings. */
#ifndef CROWDBLEND_H
#define CROWDBLEND_H

#include <stddef.h>
#include <stdint.h>

#include "version.h"

/* Marks what a shared library exports. Only the library's own build defines CROWDBLEND_EXPORTING: a caller defines
 * nothing, whether it links the static library or the shared one. */
#if defined(CROWDBLEND_EXPORTING) && (defined(_WIN32) || defined(__CYGWIN__))
#define CROWDBLEND_API __declspec(dllexport)
#elif defined(CROWDBLEND_EXPORTING) && defined(__GNUC__)
#define CROWDBLEND_API __attribute__((visibility("default")))
#else
#define CROWDBLEND_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Errors ---- */

typedef int32_t crowdblend_status;
enum {
  CROWDBLEND_OK = 0,
  CROWDBLEND_INVALID_ARGUMENT = 1,
  CROWDBLEND_SIZE_MISMATCH = 2,
  CROWDBLEND_INVALID_SPACE = 3,
  CROWDBLEND_LIMIT_EXCEEDED = 4,
  CROWDBLEND_UNSUPPORTED = 5,
  CROWDBLEND_NOT_FOUND = 6,
  CROWDBLEND_STALE_HANDLE = 7,
  CROWDBLEND_BAD_DATA = 8,
  CROWDBLEND_IO_FAILURE = 9,
  CROWDBLEND_OUT_OF_MEMORY = 100
};

typedef struct crowdblend_error {
  /* The cause, the place and the remedy, ended by a NUL. A longer text is cut between characters. */
  char message[512];
} crowdblend_error;

/* ---- Views of the caller's memory. Strides are in bytes, and nothing needs padding. ---- */

/* One value for each of `count` characters. A stride of 0 gives them all the same. */
typedef struct crowdblend_floats {
  const float* data;
  size_t count;
  ptrdiff_t stride;
} crowdblend_floats;

typedef struct crowdblend_doubles {
  const double* data;
  size_t count;
  ptrdiff_t stride;
} crowdblend_doubles;

/* Column c of character i is at (char*)data + i * stride + c * column_stride. Values are floats, but clip indices are
 * uint32_t. Planes, the fastest layout, have a `stride` of 4, and rows a `column_stride` of 4. */
typedef struct crowdblend_matrix {
  void* data;
  size_t count;
  ptrdiff_t stride;
  size_t columns;
  ptrdiff_t column_stride;
} crowdblend_matrix;

/* The same, for what is only read. */
typedef struct crowdblend_const_matrix {
  const void* data;
  size_t count;
  ptrdiff_t stride;
  size_t columns;
  ptrdiff_t column_stride;
} crowdblend_const_matrix;

/* ---- The release and its kernels ---- */

/* The release of the library that is running, as "major.minor.patch". Release 1.0.0 lacks this function. */
CROWDBLEND_API const char* crowdblend_version(void);

/* The name of a kernel that this CPU runs, or NULL past the last. Kernel 0 is the fastest. */
CROWDBLEND_API const char* crowdblend_kernel_name(uint32_t kernel);

/* 1 if that kernel gives the same bits as every other for which this is 1. Otherwise, and past the last kernel, 0. */
CROWDBLEND_API int32_t crowdblend_kernel_reproducible(uint32_t kernel);

/* Names the bits that this release's reproducible kernels give, and rises in any release that changes one. Two peers
   get identical results if their numbers are equal and each runs a reproducible kernel. */
CROWDBLEND_API uint32_t crowdblend_results_version(void);

/* ---- Descriptions: editable, and used by one thread at a time ---- */

typedef struct crowdblend_desc crowdblend_desc;

enum {
  CROWDBLEND_ANGULAR = 0,
  CROWDBLEND_IDW = 1,
  CROWDBLEND_SIMPLE_DIRECTIONAL = 2,
  CROWDBLEND_FREEFORM_CARTESIAN = 3,
  CROWDBLEND_FREEFORM_DIRECTIONAL = 4,
  CROWDBLEND_BILINEAR = 5,
  CROWDBLEND_TRIANGULATED = 6,
  CROWDBLEND_LINEAR = 7,
  CROWDBLEND_NEAREST = 8,
  CROWDBLEND_DIRECT = 9,
  CROWDBLEND_STATES = 10
};

/* Flags of a description. */
enum { CROWDBLEND_TIES_LATER = 1, CROWDBLEND_NORMALIZE_AXES = 2, CROWDBLEND_NORMALIZE = 4 };

typedef struct crowdblend_clip {
  const char* name;
  float x;
  float y;
  /* Seconds for one cycle at speed 1. */
  float duration;
  float speed;
  /* In cycles. */
  float offset;
  /* 0 or 1. */
  int32_t mirror;
  /* In a direct space, the parameter that is the clip's weight. */
  const char* parameter;
  /* A nested space, which is copied as it is now; or NULL. */
  const crowdblend_desc* space;
} crowdblend_clip;

/* A clip with a duration and a speed of 1. It borrows `name`, which must last until the clip has been added. So do not
 * bind this in a language that passes a temporary copy of a string, as C# does; use crowdblend_desc_add_leaf(). */
CROWDBLEND_API crowdblend_clip crowdblend_default_clip(const char* name, float x, float y);

/* Its parameters are "x" and "y" at first. Values are checked when it is built. */
CROWDBLEND_API crowdblend_status crowdblend_desc_create(const char* name, int32_t algorithm, uint32_t flags,
                                                        crowdblend_desc** desc, crowdblend_error* error);
CROWDBLEND_API void crowdblend_desc_destroy(crowdblend_desc* desc);
CROWDBLEND_API crowdblend_status crowdblend_desc_set_parameters(crowdblend_desc* desc, const char* x, const char* y,
                                                                crowdblend_error* error);
/* `axis` is 0 for x and 1 for y. */
CROWDBLEND_API crowdblend_status crowdblend_desc_set_axis(crowdblend_desc* desc, uint32_t axis, float min, float max,
                                                          int32_t wrap, crowdblend_error* error);
CROWDBLEND_API crowdblend_status crowdblend_desc_add_clip(crowdblend_desc* desc, crowdblend_clip clip,
                                                          crowdblend_error* error);
CROWDBLEND_API crowdblend_status crowdblend_desc_add_triangle(crowdblend_desc* desc, uint32_t a, uint32_t b, uint32_t c,
                                                              crowdblend_error* error);

/* As crowdblend_desc_add_clip(), from plain arguments: a clip of `duration` seconds, or a nested space, which is copied
 * as it is now. The speed is 1, the offset 0, and nothing is mirrored. */
CROWDBLEND_API crowdblend_status crowdblend_desc_add_leaf(crowdblend_desc* desc, const char* name, float x, float y,
                                                          float duration, crowdblend_error* error);
CROWDBLEND_API crowdblend_status crowdblend_desc_add_space(crowdblend_desc* desc, const char* name, float x, float y,
                                                           const crowdblend_desc* space, crowdblend_error* error);
/* Of equal thresholds in a linear space, plays the first below them and the last on and above them, as Unity does.
 * This replaces CROWDBLEND_TIES_LATER. */
CROWDBLEND_API crowdblend_status crowdblend_desc_split_ties(crowdblend_desc* desc, crowdblend_error* error);

enum { CROWDBLEND_LOOP_REPEAT = 0, CROWDBLEND_LOOP_ONCE = 1, CROWDBLEND_LOOP_PING_PONG = 2 };

/* These change a clip that has been added. `clip` counts from 0, in the order of adding. */

/* A CROWDBLEND_LOOP_; repeat at first. */
CROWDBLEND_API crowdblend_status crowdblend_desc_set_loop(crowdblend_desc* desc, size_t clip, int32_t loop,
                                                          crowdblend_error* error);
/* 1 at first. With 0, the clip runs at its own pace. */
CROWDBLEND_API crowdblend_status crowdblend_desc_set_sync(crowdblend_desc* desc, size_t clip, int32_t sync,
                                                          crowdblend_error* error);
/* How fast the clip covers ground at speed 1, with x to the right and y ahead; (0, 0) at first. */
CROWDBLEND_API crowdblend_status crowdblend_desc_set_velocity(crowdblend_desc* desc, size_t clip, float x, float y,
                                                              crowdblend_error* error);
/* The seconds over which a state fades in; 0.2 at first. */
CROWDBLEND_API crowdblend_status crowdblend_desc_set_fade(crowdblend_desc* desc, size_t clip, float seconds,
                                                          crowdblend_error* error);
/* `at` is a fraction of the clip's duration, in [0, 1]. */
CROWDBLEND_API crowdblend_status crowdblend_desc_add_event(crowdblend_desc* desc, size_t clip, const char* name,
                                                           float at, crowdblend_error* error);

/* ---- Space files. A program that links the static library needs crowdblend::io for these two. The shared library
 * always has them, but they return CROWDBLEND_UNSUPPORTED if it was built without CROWDBLEND_BUILD_IO. It needs none
 * of io's dependencies at run time. ---- */

/* Makes a description from a file. `path` is UTF-8 on every platform, and "-" is standard input. Fails with
 * CROWDBLEND_IO_FAILURE if it cannot be opened, and CROWDBLEND_BAD_DATA if it is malformed. */
CROWDBLEND_API crowdblend_status crowdblend_desc_read(const char* path, crowdblend_desc** desc,
                                                      crowdblend_error* error);
/* The same from the `size` bytes of a file, which need no NUL after them. */
CROWDBLEND_API crowdblend_status crowdblend_desc_parse(const void* data, size_t size, crowdblend_desc** desc,
                                                       crowdblend_error* error);

/* ---- Spaces and trees: immutable, so any number of threads may use one at once ---- */

typedef struct crowdblend_space crowdblend_space;
typedef struct crowdblend_tree crowdblend_tree;

CROWDBLEND_API crowdblend_status crowdblend_space_build(const crowdblend_desc* desc, crowdblend_space** space,
                                                        crowdblend_error* error);
CROWDBLEND_API void crowdblend_space_destroy(crowdblend_space* space);
/* 0 for NULL. */
CROWDBLEND_API size_t crowdblend_space_clip_count(const crowdblend_space* space);

CROWDBLEND_API crowdblend_status crowdblend_tree_build(const crowdblend_desc* desc, crowdblend_tree** tree,
                                                       crowdblend_error* error);
CROWDBLEND_API void crowdblend_tree_destroy(crowdblend_tree* tree);
/* 0 for NULL. */
CROWDBLEND_API size_t crowdblend_tree_leaf_count(const crowdblend_tree* tree);
/* The name, duration, speed, offset and mirror of a leaf; the rest is 0. The name lives as long as the tree. */
CROWDBLEND_API crowdblend_status crowdblend_tree_leaf(const crowdblend_tree* tree, size_t index, crowdblend_clip* leaf,
                                                      crowdblend_error* error);
/* NULL past the last. The name lives as long as the tree. */
CROWDBLEND_API const char* crowdblend_tree_parameter_name(const crowdblend_tree* tree, uint32_t parameter);
CROWDBLEND_API crowdblend_status crowdblend_tree_find_parameter(const crowdblend_tree* tree, const char* name,
                                                                uint32_t* parameter, crowdblend_error* error);

/* A leaf's CROWDBLEND_LOOP_ and whether it is synced, after what the clips above it pass down. */
CROWDBLEND_API crowdblend_status crowdblend_tree_leaf_playback(const crowdblend_tree* tree, size_t index, int32_t* loop,
                                                               int32_t* sync, crowdblend_error* error);
/* As the clip gives it, before the leaf's speed and mirror are applied. */
CROWDBLEND_API crowdblend_status crowdblend_tree_leaf_velocity(const crowdblend_tree* tree, size_t index, float* x,
                                                               float* y, crowdblend_error* error);
/* 0 for NULL, and past the last leaf. */
CROWDBLEND_API size_t crowdblend_tree_leaf_event_count(const crowdblend_tree* tree, size_t index);
/* One of a leaf's events, and the fraction of its duration at which it lies. The name lives as long as the tree. */
CROWDBLEND_API crowdblend_status crowdblend_tree_leaf_event(const crowdblend_tree* tree, size_t index, size_t event,
                                                            const char** name, float* at, crowdblend_error* error);
/* The event that is `1u << bit` in crowdblend_crowd_events(), or NULL past the last. It lives as long as the tree. */
CROWDBLEND_API const char* crowdblend_tree_event_name(const crowdblend_tree* tree, uint32_t bit);
/* NULL past the last, and unless the root is a CROWDBLEND_STATES. The name lives as long as the tree. */
CROWDBLEND_API const char* crowdblend_tree_state_name(const crowdblend_tree* tree, uint32_t state);

/* ---- Batches. `options` and `invalid_inputs`, which receives their count, may be NULL. ---- */

/* All 0 is the fastest kernel, on the calling thread. */
typedef struct crowdblend_options {
  /* As for crowdblend_kernel_name(). */
  uint32_t kernel;
  /* 1 splits the batch over TBB's threads. CROWDBLEND_ON_POOL is only for the options inside a crowdblend_pool. */
  int32_t parallel;
} crowdblend_options;

/* Far from any number that a caller might pass for "true". */
enum { CROWDBLEND_ON_POOL = 0x504F4F4C };

/* Never waits or calls the pool. */
typedef void (*crowdblend_task)(void* job, size_t index);

/* Options that run a call on the host's own threads, with the same bits. Set `options.parallel` to CROWDBLEND_ON_POOL,
 * and pass `&pool.options` to any call that takes options. The call reads the fields that follow them, so never pass a
 * copy of `options` alone. */
typedef struct crowdblend_pool {
  crowdblend_options options;
  /* Calls task(job, index) once for each index below `count`, on any threads, and returns when all have returned.
   * `count` is 2 to `workers`. It is never called from within a task. NULL means TBB's threads. */
  void (*run)(void* context, size_t count, crowdblend_task task, void* job);
  void* context;
  /* How many tasks can run at once. With fewer than 2, all work stays on the calling thread. */
  size_t workers;
} crowdblend_pool;

enum { CROWDBLEND_TRUNCATION_PLAIN = 0, CROWDBLEND_TRUNCATION_CONTINUOUS = 1 };

/* Writes every clip's weight for every character. */
CROWDBLEND_API crowdblend_status crowdblend_evaluate(const crowdblend_space* space, crowdblend_floats x,
                                                     crowdblend_floats y, crowdblend_matrix weights,
                                                     const crowdblend_options* options, size_t* invalid_inputs,
                                                     crowdblend_error* error);
/* The same, with each character's own clip positions. */
CROWDBLEND_API crowdblend_status crowdblend_evaluate_positions(const crowdblend_space* space, crowdblend_floats x,
                                                               crowdblend_floats y, crowdblend_const_matrix clip_x,
                                                               crowdblend_const_matrix clip_y,
                                                               crowdblend_matrix weights,
                                                               const crowdblend_options* options,
                                                               size_t* invalid_inputs, crowdblend_error* error);
/* Writes each character's 1 to 8 heaviest clips. */
CROWDBLEND_API crowdblend_status crowdblend_evaluate_active(const crowdblend_space* space, crowdblend_floats x,
                                                            crowdblend_floats y, crowdblend_matrix clips,
                                                            crowdblend_matrix weights, int32_t truncation,
                                                            const crowdblend_options* options, size_t* invalid_inputs,
                                                            crowdblend_error* error);
/* Writes every leaf's weight, from a view for each parameter. Allocates only for more than 64 parameters. */
CROWDBLEND_API crowdblend_status crowdblend_evaluate_tree(const crowdblend_tree* tree, const crowdblend_floats* inputs,
                                                          size_t input_count, crowdblend_matrix weights,
                                                          const crowdblend_options* options, size_t* invalid_inputs,
                                                          crowdblend_error* error);

/* ---- Crowds: changed by one thread at a time ---- */

typedef struct crowdblend_crowd crowdblend_crowd;

/* A character of one crowd, for as long as it is in it. 0 is no character. */
typedef uint64_t crowdblend_character;

enum {
  CROWDBLEND_SMOOTHING_NONE = 0,
  CROWDBLEND_SMOOTHING_LERP = 1,
  CROWDBLEND_SMOOTHING_LINEAR = 2,
  CROWDBLEND_SMOOTHING_SPRING = 3
};
enum { CROWDBLEND_LENGTH_KEEP = 0, CROWDBLEND_LENGTH_LIMIT = 1, CROWDBLEND_LENGTH_UNIT = 2 };

/* Start from crowdblend_default_crowd_desc(). */
typedef struct crowdblend_crowd_desc {
  /* The parameters that are the movement; NULL for the root space's own. */
  const char* movement_x;
  const char* movement_y;
  /* 1 if the movement is a world velocity, which a facing follows at up to `turn_rate` radians a second, while it is
   * over `min_speed`. */
  int32_t following;
  float turn_rate;
  float min_speed;
  /* Multiplies a world velocity as it is made local. */
  float unit_scale;
  /* A shorter movement becomes (0, 0), and a longer one gets a CROWDBLEND_LENGTH_. */
  float dead_zone;
  int32_t length;
  /* Of every parameter, per second; 0 is none. */
  float input_smoothing_speed;
  /* A CROWDBLEND_SMOOTHING_ for the weights, with its speed per second (lerp) or its seconds. */
  int32_t smoothing_mode;
  float smoothing_value;
  /* 0 to 8, and a CROWDBLEND_TRUNCATION_. */
  uint32_t active_slots;
  int32_t truncation;
  /* As for crowdblend_kernel_name(). */
  uint32_t kernel;
  /* Room for this many characters is allocated at once. */
  size_t capacity;
} crowdblend_crowd_desc;

/* What the last update gave, by index. Valid until the crowd gains or loses a character, or is restored or reserved. */
typedef struct crowdblend_frame {
  /* A column for each leaf; none with CROWDBLEND_SETTING_PLAYING. */
  crowdblend_const_matrix weights;
  /* In [0, 1), and seconds for one cycle. */
  crowdblend_floats phases;
  crowdblend_floats durations;
  /* A column for each active slot: the leaf, its weight, and the second at which to sample it. */
  crowdblend_const_matrix active_clips;
  crowdblend_const_matrix active_weights;
  crowdblend_const_matrix active_times;
} crowdblend_frame;

/* The keys of the settings that crowdblend_crowd_desc has no field for. */
enum {
  /* 1 to 8: a character holds only that many clips, in the frame's active views. 0, the default, keeps every leaf. */
  CROWDBLEND_SETTING_PLAYING = 1,
  /* The factors between which stride matching may change a character's pace. Each is 1 by default. */
  CROWDBLEND_SETTING_STRIDE_LOWEST = 2,
  CROWDBLEND_SETTING_STRIDE_HIGHEST = 3,
  /* The rest are 0, the default, or 1. This one gives each character a rate, for crowdblend_crowd_set_rate(). */
  CROWDBLEND_SETTING_OWN_RATES = 4,
  /* These ask for crowdblend_crowd_root_motion(), crowdblend_crowd_events() and crowdblend_crowd_times(). The last is
   * refused with CROWDBLEND_SETTING_PLAYING. */
  CROWDBLEND_SETTING_ROOT_MOTION = 5,
  CROWDBLEND_SETTING_EVENTS = 6,
  CROWDBLEND_SETTING_TIMES = 7,
  /* Where a restart, or a return to a state that is still fading out, would make a clip jump, the old playing fades out
   * while the new one fades in. A leaf may then have two slots. Refused without CROWDBLEND_SETTING_PLAYING. */
  CROWDBLEND_SETTING_FADE_RESTARTS = 8
};

typedef struct crowdblend_setting {
  /* A CROWDBLEND_SETTING_. */
  int32_t key;
  float value;
} crowdblend_setting;

CROWDBLEND_API crowdblend_crowd_desc crowdblend_default_crowd_desc(void);
/* Writes the settings for people who walk, for crowdblend_crowd_create_with(): all of `desc`, and the first `*count` of
 * `settings`, after which you may add your own. They take 4 entries, and less `room` is refused. */
CROWDBLEND_API crowdblend_status crowdblend_walking_settings(crowdblend_crowd_desc* desc, crowdblend_setting* settings,
                                                             size_t room, size_t* count, crowdblend_error* error);

/* `desc` may be NULL for the defaults. The tree may be destroyed before the crowd. */
CROWDBLEND_API crowdblend_status crowdblend_crowd_create(const crowdblend_tree* tree, const crowdblend_crowd_desc* desc,
                                                         crowdblend_crowd** crowd, crowdblend_error* error);
/* The same, with `count` settings. Of two with one key, the later holds. An unknown key is refused. */
CROWDBLEND_API crowdblend_status crowdblend_crowd_create_with(const crowdblend_tree* tree,
                                                              const crowdblend_crowd_desc* desc,
                                                              const crowdblend_setting* settings, size_t count,
                                                              crowdblend_crowd** crowd, crowdblend_error* error);
CROWDBLEND_API void crowdblend_crowd_destroy(crowdblend_crowd* crowd);
/* 0 for NULL. */
CROWDBLEND_API size_t crowdblend_crowd_size(const crowdblend_crowd* crowd);
CROWDBLEND_API crowdblend_status crowdblend_crowd_reserve(crowdblend_crowd* crowd, size_t capacity,
                                                          crowdblend_error* error);

/* A new character takes the next index. Removing one moves the last into its index. */
CROWDBLEND_API crowdblend_status crowdblend_crowd_add(crowdblend_crowd* crowd, float phase,
                                                      crowdblend_character* character, crowdblend_error* error);
CROWDBLEND_API crowdblend_status crowdblend_crowd_remove(crowdblend_crowd* crowd, crowdblend_character character,
                                                         crowdblend_error* error);
CROWDBLEND_API crowdblend_status crowdblend_crowd_index_of(const crowdblend_crowd* crowd,
                                                           crowdblend_character character, size_t* index,
                                                           crowdblend_error* error);
CROWDBLEND_API crowdblend_status crowdblend_crowd_character_at(const crowdblend_crowd* crowd, size_t index,
                                                               crowdblend_character* character,
                                                               crowdblend_error* error);

CROWDBLEND_API crowdblend_status crowdblend_crowd_set(crowdblend_crowd* crowd, crowdblend_character character,
                                                      uint32_t parameter, float value, crowdblend_error* error);
/* These set the characters from index `first` on. */
CROWDBLEND_API crowdblend_status crowdblend_crowd_set_floats(crowdblend_crowd* crowd, uint32_t parameter,
                                                             crowdblend_floats values, size_t first,
                                                             crowdblend_error* error);
CROWDBLEND_API crowdblend_status crowdblend_crowd_set_doubles(crowdblend_crowd* crowd, uint32_t parameter,
                                                              crowdblend_doubles values, size_t first,
                                                              crowdblend_error* error);
/* Facings are unit vectors. `invalid_inputs` may be NULL, here and below. */
CROWDBLEND_API crowdblend_status crowdblend_crowd_set_motion(crowdblend_crowd* crowd, crowdblend_floats velocity_x,
                                                             crowdblend_floats velocity_y, crowdblend_floats facing_x,
                                                             crowdblend_floats facing_y, size_t first,
                                                             size_t* invalid_inputs, crowdblend_error* error);
CROWDBLEND_API crowdblend_status crowdblend_crowd_set_motion_doubles(
    crowdblend_crowd* crowd, crowdblend_doubles velocity_x, crowdblend_doubles velocity_y, crowdblend_doubles facing_x,
    crowdblend_doubles facing_y, size_t first, size_t* invalid_inputs, crowdblend_error* error);

/* Turns a character at once to a world direction, which is finite and not (0, 0). Needs `following`. */
CROWDBLEND_API crowdblend_status crowdblend_crowd_set_facing(crowdblend_crowd* crowd, crowdblend_character character,
                                                             float x, float y, crowdblend_error* error);
CROWDBLEND_API crowdblend_status crowdblend_crowd_set_facings(crowdblend_crowd* crowd, const crowdblend_floats* x,
                                                              const crowdblend_floats* y, size_t first,
                                                              crowdblend_error* error);

/* Multiplies the speed of the clips: 1 at first, 0 pauses, and less rewinds. Needs CROWDBLEND_SETTING_OWN_RATES. */
CROWDBLEND_API crowdblend_status crowdblend_crowd_set_rate(crowdblend_crowd* crowd, crowdblend_character character,
                                                           float rate, crowdblend_error* error);
CROWDBLEND_API crowdblend_status crowdblend_crowd_set_rates(crowdblend_crowd* crowd, crowdblend_floats rates,
                                                            size_t first, crowdblend_error* error);
/* Moves the phase, which is in [0, 1), at once. That covers no ground and passes no event. */
CROWDBLEND_API crowdblend_status crowdblend_crowd_set_phase(crowdblend_crowd* crowd, crowdblend_character character,
                                                            float phase, crowdblend_error* error);
CROWDBLEND_API crowdblend_status crowdblend_crowd_set_phases(crowdblend_crowd* crowd, crowdblend_floats phases,
                                                             size_t first, crowdblend_error* error);
/* The next update enters the character's state anew, so that its one-shots start again. */
CROWDBLEND_API crowdblend_status crowdblend_crowd_restart(crowdblend_crowd* crowd, crowdblend_character character,
                                                          crowdblend_error* error);
/* The next update, once it has entered any new state or restarted, plays the state's synced one-shots on from this
 * progress, which is in [0, 1]. The jump covers no ground and passes no event. The tree must have such a clip. */
CROWDBLEND_API crowdblend_status crowdblend_crowd_set_progress(crowdblend_crowd* crowd, crowdblend_character character,
                                                               float progress, crowdblend_error* error);
CROWDBLEND_API crowdblend_status crowdblend_crowd_set_progresses(crowdblend_crowd* crowd,
                                                                 const crowdblend_floats* progresses, size_t first,
                                                                 crowdblend_error* error);

/* Runs every stage for `dt` seconds. */
CROWDBLEND_API crowdblend_status crowdblend_crowd_update(crowdblend_crowd* crowd, float dt, size_t* invalid_inputs,
                                                         crowdblend_error* error);
CROWDBLEND_API crowdblend_status crowdblend_crowd_update_parallel(crowdblend_crowd* crowd, float dt,
                                                                  size_t* invalid_inputs, crowdblend_error* error);
/* The same on the host's threads. A crowd has its own kernel, so the pool's `options` are not read. */
CROWDBLEND_API crowdblend_status crowdblend_crowd_update_on_pool(crowdblend_crowd* crowd, float dt,
                                                                 const crowdblend_pool* pool, size_t* invalid_inputs,
                                                                 crowdblend_error* error);
/* All 0 for NULL. */
CROWDBLEND_API crowdblend_frame crowdblend_crowd_frame(const crowdblend_crowd* crowd);

/* More views of the frame, which are valid for as long as its own. Each is all 0 for NULL, for a crowd with no
 * characters, and for one that lacks what the view needs. */

/* How far the current state's synced one-shots have played, from 0 to 1. Needs a tree that has one. */
CROWDBLEND_API crowdblend_floats crowdblend_crowd_progress(const crowdblend_crowd* crowd);
/* Columns x and y of a unit vector, or (0, 0) until the character first moves or is given one. Needs `following`. */
CROWDBLEND_API crowdblend_const_matrix crowdblend_crowd_facing(const crowdblend_crowd* crowd);
/* The ground that the clips covered: a column to the right and one ahead. Needs CROWDBLEND_SETTING_ROOT_MOTION. */
CROWDBLEND_API crowdblend_const_matrix crowdblend_crowd_root_motion(const crowdblend_crowd* crowd);
/* One column of uint32_t, with a bit for each event that was passed. Needs CROWDBLEND_SETTING_EVENTS. */
CROWDBLEND_API crowdblend_const_matrix crowdblend_crowd_events(const crowdblend_crowd* crowd);
/* A column for each leaf: the second at which to sample it. Needs CROWDBLEND_SETTING_TIMES. */
CROWDBLEND_API crowdblend_const_matrix crowdblend_crowd_times(const crowdblend_crowd* crowd);

/* ---- Poses. Bakes are editable, and used by one thread at a time. The bank that is built from them is not. ---- */

typedef struct crowdblend_bakes crowdblend_bakes;
typedef struct crowdblend_bank crowdblend_bank;

/* The floats of a joint: translation x, y, z; rotation x, y, z, w; scale x, y, z. */
enum { CROWDBLEND_POSE_COMPONENTS = 10 };
/* How a pose's floats lie: component by component, joint by joint, or in fours of joints as in ozz-animation. */
enum { CROWDBLEND_POSE_PLANES = 0, CROWDBLEND_POSE_JOINTS = 1, CROWDBLEND_POSE_FOURS = 2 };

/* An empty set of baked clips, for a skeleton of `joints` joints. Values are checked when a bank is built. */
CROWDBLEND_API crowdblend_status crowdblend_bakes_create(size_t joints, crowdblend_bakes** bakes,
                                                         crowdblend_error* error);
CROWDBLEND_API void crowdblend_bakes_destroy(crowdblend_bakes* bakes);
/* Copies the clip for the leaves of that name whose mirror is `mirrored`. `frames` is one or more poses, each joint by
 * joint, evenly spaced from time 0 to the leaf's duration. For a bank with a layering there may be none: the clip is
 * then empty, and lets the layers below show. */
CROWDBLEND_API crowdblend_status crowdblend_bakes_add(crowdblend_bakes* bakes, const char* name, int32_t mirrored,
                                                      const float* frames, size_t float_count, crowdblend_error* error);
/* Copies the one pose from which CROWDBLEND_LAYERING_ADD takes that clip's differences. With no floats, it is again the
 * clip's first pose. Fails with CROWDBLEND_NOT_FOUND unless the clip has been added. */
CROWDBLEND_API crowdblend_status crowdblend_bakes_set_reference(crowdblend_bakes* bakes, const char* name,
                                                                int32_t mirrored, const float* pose, size_t float_count,
                                                                crowdblend_error* error);

/* The bakes and the tree may be destroyed before the bank, which any number of threads may use at once. */
CROWDBLEND_API crowdblend_status crowdblend_bank_build(const crowdblend_tree* tree, const crowdblend_bakes* bakes,
                                                       crowdblend_bank** bank, crowdblend_error* error);

/* How a bank stores its frames: every float, or in 16 bits and only what moves. */
enum { CROWDBLEND_BANK_EXACT = 0, CROWDBLEND_BANK_COMPACT = 1 };
/* What a bank's poses do to those of the layers below. A base has none below. */
enum { CROWDBLEND_LAYERING_NONE = 0, CROWDBLEND_LAYERING_REPLACE = 1, CROWDBLEND_LAYERING_ADD = 2 };

/* As crowdblend_bank_build(), which makes an exact base, with a CROWDBLEND_BANK_ and a CROWDBLEND_LAYERING_. */
CROWDBLEND_API crowdblend_status crowdblend_bank_build_with(const crowdblend_tree* tree, const crowdblend_bakes* bakes,
                                                            int32_t format, int32_t layering, crowdblend_bank** bank,
                                                            crowdblend_error* error);
CROWDBLEND_API void crowdblend_bank_destroy(crowdblend_bank* bank);
/* These are 0 for NULL. The memory is in bytes. */
CROWDBLEND_API size_t crowdblend_bank_joint_count(const crowdblend_bank* bank);
CROWDBLEND_API size_t crowdblend_bank_memory_use(const crowdblend_bank* bank);
/* The floats of one character's pose. 0 for NULL, and for a number that is no layout. */
CROWDBLEND_API size_t crowdblend_bank_pose_size(const crowdblend_bank* bank, int32_t layout);
/* The most that a stored joint differs from the one that was given: by an angle in radians, in one component of its
 * translation, and in one of its scale. All are 0 for an exact bank. */
CROWDBLEND_API crowdblend_status crowdblend_bank_largest_error(const crowdblend_bank* bank, float* rotation,
                                                               float* translation, float* scale,
                                                               crowdblend_error* error);

/* Samples and blends each character's active clips, without allocating. Of `frame`, which must be of the bank's tree,
 * it reads the three active views alone. `poses` has a row for each of the frame's characters, in which the
 * crowdblend_bank_pose_size() columns lie side by side. `options` and `invalid_inputs` may be NULL. */
CROWDBLEND_API crowdblend_status crowdblend_sample_poses(const crowdblend_bank* bank, const crowdblend_frame* frame,
                                                         crowdblend_matrix poses, int32_t layout,
                                                         const crowdblend_options* options, size_t* invalid_inputs,
                                                         crowdblend_error* error);
/* The same for the characters at `count` indices. Each pose goes to its character's own row, and the other rows are not
 * touched. In parallel, no index may be listed twice. */
CROWDBLEND_API crowdblend_status crowdblend_sample_chosen_poses(const crowdblend_bank* bank,
                                                                const crowdblend_frame* frame, const uint32_t* indices,
                                                                size_t count, crowdblend_matrix poses, int32_t layout,
                                                                const crowdblend_options* options,
                                                                size_t* invalid_inputs, crowdblend_error* error);

/* ---- Layers and matrices. A skeleton is immutable, so any number of threads may use one at once. ---- */

typedef struct crowdblend_skeleton crowdblend_skeleton;

/* How a matrix's floats lie: 12, as three rows of four with the translation last in each; or 16, one column after
 * another as in glTF and OpenGL. Offsets and placements are always the first. */
enum { CROWDBLEND_MATRIX_ROWS_3X4 = 0, CROWDBLEND_MATRIX_COLUMNS_4X4 = 1 };

/* The clips that a crowd plays, and where their poses are. Start from all 0, and set either `crowd` or `frame`. */
typedef struct crowdblend_layer {
  const crowdblend_bank* bank;
  /* Its frame is read at each call, which fails if the crowd is of another tree than the bank. */
  const crowdblend_crowd* crowd;
  /* A frame of the caller's own, of which the three active views are read. It names no tree, so it suits any bank. */
  const crowdblend_frame* frame;
  /* How much of the layer each joint takes, in [0, 1]. None is all 1. The first layer is the base, which has none. */
  const float* mask;
  size_t mask_count;
  /* How much of it each character takes, likewise. None has a `count` of 0. */
  crowdblend_floats weights;
} crowdblend_layer;

/* The indices of some characters, in any order. In a parallel call, none may be listed twice. */
typedef struct crowdblend_indices {
  const uint32_t* data;
  size_t count;
} crowdblend_indices;

/* `parents` has an entry for each joint, which is -1 for a root. Output i is the matrix of joint `output_joints[i]` in
 * model space, times the matrix in the 12 floats from `offsets[12 * i]` on, such as an inverse bind matrix. If
 * `offsets` is NULL, each is the identity. The arrays are copied. */
CROWDBLEND_API crowdblend_status crowdblend_skeleton_build(const int32_t* parents, size_t joint_count,
                                                           const uint32_t* output_joints, const float* offsets,
                                                           size_t output_count, crowdblend_skeleton** skeleton,
                                                           crowdblend_error* error);
CROWDBLEND_API void crowdblend_skeleton_destroy(crowdblend_skeleton* skeleton);
/* These are 0 for NULL. */
CROWDBLEND_API size_t crowdblend_skeleton_joint_count(const crowdblend_skeleton* skeleton);
CROWDBLEND_API size_t crowdblend_skeleton_output_count(const crowdblend_skeleton* skeleton);
/* Writes a layer's mask that is 1 for `joint` and all below it, and 0 elsewhere. It rises evenly over the first
 * `feather` levels: with 2, `joint` gets 1/3 and its children 2/3. `mask_count` must be the number of joints. */
CROWDBLEND_API crowdblend_status crowdblend_skeleton_mask_from(const crowdblend_skeleton* skeleton, size_t joint,
                                                               size_t feather, float* mask, size_t mask_count,
                                                               crowdblend_error* error);

/* Samples a base and lays the other layers over it in order, without allocating. There are at most 8 in all, with the
 * same characters and joints, and every bank but the base's has a layering. `poses` is as for
 * crowdblend_sample_poses(). `chosen` is NULL for all characters; otherwise only their rows are written. `options` and
 * `invalid_inputs` may be NULL. */
CROWDBLEND_API crowdblend_status crowdblend_sample_layered_poses(const crowdblend_layer* layers, size_t layer_count,
                                                                 const crowdblend_indices* chosen,
                                                                 const crowdblend_matrix* poses, int32_t layout,
                                                                 const crowdblend_options* options,
                                                                 size_t* invalid_inputs, crowdblend_error* error);

/* Samples the layers in the same way, and writes the skeleton's outputs, without allocating.
 *
 * `matrices` has a row for each character, in which the 12 or 16 floats of each output lie side by side. `chosen` is
 * NULL for all characters; otherwise only their rows are written. `placements` is NULL for model space, or has a row of
 * 12 floats for each character: a matrix above its roots. `options` and `invalid_inputs` may be NULL. The latter
 * receives the number of characters with a bad slot, layer weight or placement, whose rows are not written. */
CROWDBLEND_API crowdblend_status crowdblend_sample_matrices(const crowdblend_layer* layers, size_t layer_count,
                                                            const crowdblend_skeleton* skeleton,
                                                            const crowdblend_indices* chosen,
                                                            const crowdblend_matrix* matrices, int32_t layout,
                                                            const crowdblend_const_matrix* placements,
                                                            const crowdblend_options* options, size_t* invalid_inputs,
                                                            crowdblend_error* error);
/* The same from the caller's own poses, which are rows as crowdblend_sample_poses() writes them. */
CROWDBLEND_API crowdblend_status crowdblend_poses_to_matrices(const crowdblend_const_matrix* poses, int32_t pose_layout,
                                                              const crowdblend_skeleton* skeleton,
                                                              const crowdblend_indices* chosen,
                                                              const crowdblend_matrix* matrices, int32_t layout,
                                                              const crowdblend_const_matrix* placements,
                                                              const crowdblend_options* options, size_t* invalid_inputs,
                                                              crowdblend_error* error);

/* ---- Snapshots: bytes that any machine and any later release can read ---- */

typedef struct crowdblend_snapshot crowdblend_snapshot;

CROWDBLEND_API crowdblend_status crowdblend_crowd_save(const crowdblend_crowd* crowd, crowdblend_snapshot** snapshot,
                                                       crowdblend_error* error);
CROWDBLEND_API crowdblend_status crowdblend_crowd_save_characters(const crowdblend_crowd* crowd,
                                                                  const crowdblend_character* characters, size_t count,
                                                                  crowdblend_snapshot** snapshot,
                                                                  crowdblend_error* error);
/* Valid until it is destroyed. NULL and 0 for NULL. */
CROWDBLEND_API const void* crowdblend_snapshot_data(const crowdblend_snapshot* snapshot);
CROWDBLEND_API size_t crowdblend_snapshot_size(const crowdblend_snapshot* snapshot);
CROWDBLEND_API void crowdblend_snapshot_destroy(crowdblend_snapshot* snapshot);

CROWDBLEND_API crowdblend_status crowdblend_crowd_restore(crowdblend_crowd* crowd, const void* data, size_t size,
                                                          crowdblend_error* error);
CROWDBLEND_API crowdblend_status crowdblend_crowd_restore_characters(crowdblend_crowd* crowd, const void* data,
                                                                     size_t size,
                                                                     const crowdblend_character* characters,
                                                                     size_t count, crowdblend_error* error);
/* The saved characters take the next indices, in order; crowdblend_crowd_character_at() gives their handles. */
CROWDBLEND_API crowdblend_status crowdblend_crowd_insert(crowdblend_crowd* crowd, const void* data, size_t size,
                                                         crowdblend_error* error);

#ifdef __cplusplus
}
#endif

#endif
