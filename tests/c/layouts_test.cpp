// Bindings in other languages repeat the C structs by hand, so a change to one stops the build here. Offsets and sizes
// are those of a 64-bit machine.
#include <cstddef>
#include <type_traits>

#include "crowdblend/crowdblend.h"

#define PIN_SIZE(name, bytes) static_assert(sizeof(void*) != 8 || sizeof(crowdblend_##name) == (bytes))
#define PIN_FIELD(name, field, offset, ...)                                        \
  static_assert(std::is_same_v<decltype(crowdblend_##name::field), __VA_ARGS__> && \
                (sizeof(void*) != 8 || offsetof(crowdblend_##name, field) == (offset)))

PIN_SIZE(error, 512);
PIN_FIELD(error, message, 0, char[512]);

PIN_SIZE(floats, 24);
PIN_FIELD(floats, data, 0, const float*);
PIN_FIELD(floats, count, 8, size_t);
PIN_FIELD(floats, stride, 16, ptrdiff_t);

PIN_SIZE(doubles, 24);
PIN_FIELD(doubles, data, 0, const double*);
PIN_FIELD(doubles, count, 8, size_t);
PIN_FIELD(doubles, stride, 16, ptrdiff_t);

PIN_SIZE(matrix, 40);
PIN_FIELD(matrix, data, 0, void*);
PIN_FIELD(matrix, count, 8, size_t);
PIN_FIELD(matrix, stride, 16, ptrdiff_t);
PIN_FIELD(matrix, columns, 24, size_t);
PIN_FIELD(matrix, column_stride, 32, ptrdiff_t);

PIN_SIZE(const_matrix, 40);
PIN_FIELD(const_matrix, data, 0, const void*);
PIN_FIELD(const_matrix, count, 8, size_t);
PIN_FIELD(const_matrix, stride, 16, ptrdiff_t);
PIN_FIELD(const_matrix, columns, 24, size_t);
PIN_FIELD(const_matrix, column_stride, 32, ptrdiff_t);

PIN_SIZE(clip, 48);
PIN_FIELD(clip, name, 0, const char*);
PIN_FIELD(clip, x, 8, float);
PIN_FIELD(clip, y, 12, float);
PIN_FIELD(clip, duration, 16, float);
PIN_FIELD(clip, speed, 20, float);
PIN_FIELD(clip, offset, 24, float);
PIN_FIELD(clip, mirror, 28, int32_t);
PIN_FIELD(clip, parameter, 32, const char*);
PIN_FIELD(clip, space, 40, const crowdblend_desc*);

PIN_SIZE(options, 8);
PIN_FIELD(options, kernel, 0, uint32_t);
PIN_FIELD(options, parallel, 4, int32_t);

static_assert(CROWDBLEND_ON_POOL == 0x504F4F4C);
PIN_SIZE(pool, 32);
PIN_FIELD(pool, options, 0, crowdblend_options);
PIN_FIELD(pool, run, 8, void (*)(void*, size_t, void (*)(void*, size_t), void*));
PIN_FIELD(pool, context, 16, void*);
PIN_FIELD(pool, workers, 24, size_t);

PIN_SIZE(crowd_desc, 72);
PIN_FIELD(crowd_desc, movement_x, 0, const char*);
PIN_FIELD(crowd_desc, movement_y, 8, const char*);
PIN_FIELD(crowd_desc, following, 16, int32_t);
PIN_FIELD(crowd_desc, turn_rate, 20, float);
PIN_FIELD(crowd_desc, min_speed, 24, float);
PIN_FIELD(crowd_desc, unit_scale, 28, float);
PIN_FIELD(crowd_desc, dead_zone, 32, float);
PIN_FIELD(crowd_desc, length, 36, int32_t);
PIN_FIELD(crowd_desc, input_smoothing_speed, 40, float);
PIN_FIELD(crowd_desc, smoothing_mode, 44, int32_t);
PIN_FIELD(crowd_desc, smoothing_value, 48, float);
PIN_FIELD(crowd_desc, active_slots, 52, uint32_t);
PIN_FIELD(crowd_desc, truncation, 56, int32_t);
PIN_FIELD(crowd_desc, kernel, 60, uint32_t);
PIN_FIELD(crowd_desc, capacity, 64, size_t);

PIN_SIZE(frame, 208);
PIN_FIELD(frame, weights, 0, crowdblend_const_matrix);
PIN_FIELD(frame, phases, 40, crowdblend_floats);
PIN_FIELD(frame, durations, 64, crowdblend_floats);
PIN_FIELD(frame, active_clips, 88, crowdblend_const_matrix);
PIN_FIELD(frame, active_weights, 128, crowdblend_const_matrix);
PIN_FIELD(frame, active_times, 168, crowdblend_const_matrix);

PIN_SIZE(setting, 8);
PIN_FIELD(setting, key, 0, int32_t);
PIN_FIELD(setting, value, 4, float);

PIN_SIZE(layer, 64);
PIN_FIELD(layer, bank, 0, const crowdblend_bank*);
PIN_FIELD(layer, crowd, 8, const crowdblend_crowd*);
PIN_FIELD(layer, frame, 16, const crowdblend_frame*);
PIN_FIELD(layer, mask, 24, const float*);
PIN_FIELD(layer, mask_count, 32, size_t);
PIN_FIELD(layer, weights, 40, crowdblend_floats);

PIN_SIZE(indices, 16);
PIN_FIELD(indices, data, 0, const uint32_t*);
PIN_FIELD(indices, count, 8, size_t);
