#include "keyup-resample.h"

#include <string.h>

enum { TAPS = KEYUP_BRANCH_TAPS };
typedef int16_t Branch[TAPS];

/*
 * Low-pass filters: a sinc under a Kaiser window with beta 5.2, cut off at 3,850 Hz and at 7,700.
 * Of n branches, each holds every nth tap, and sums to 16,384.
 */
static const Branch NARROW[] = {
  {-19, 69, -157, 293, -481, 733, -1109, 1992, 15591, -616, 35, 119, -143, 116, -74, 35},
  {-27, 92, -217, 426, -754, 1271, -2223, 5221, 14280, -2344, 951, -418, 167, -52, 7, 4},
  {-28, 94, -229, 468, -870, 1564, -2990, 8667, 11845, -3107, 1477, -763, 382, -174, 66, -18},
  {-18, 66, -174, 382, -763, 1477, -3107, 11845, 8667, -2990, 1564, -870, 468, -229, 94, -28},
  {4, 7, -52, 167, -418, 951, -2344, 14280, 5221, -2223, 1271, -754, 426, -217, 92, -27},
  {35, -74, 116, -143, 119, 35, -616, 15591, 1992, -1109, 733, -481, 293, -157, 69, -19},
};
static const Branch WIDE[] = {
  {-26, 88, -199, 376, -639, 1029, -1693, 3553, 15092, -1601, 536, -169, 21, 29, -33, 20},
  {-27, 89, -216, 450, -856, 1582, -3153, 10323, 10323, -3153, 1582, -856, 450, -216, 89, -27},
  {20, -33, 29, 21, -169, 536, -1601, 15092, 3553, -1693, 1029, -639, 376, -199, 88, -26},
};

static const Branch *branches_for(int32_t factor) { return factor == 3 ? WIDE : NARROW; }

static int16_t saturate(int32_t value) {
  return (int16_t)(value > INT16_MAX ? INT16_MAX : value < INT16_MIN ? INT16_MIN : value);
}

/* From `newest` back, by `step`. */
static int32_t filter(const Branch taps, const int16_t *newest, int32_t step) {
  int32_t sum = 0;
  for (int32_t i = 0; i < TAPS; i++) sum += taps[i] * newest[-i * step];
  return sum;
}

void keyup_downsample(KeyupDownsampler *state, const int16_t *frames, int32_t gain,
                      int16_t *samples, int32_t period) {
  const int32_t factor = KEYUP_BUS_FRAMES / period;
  const Branch *branches = branches_for(factor);
  int16_t *now = state->line + KEYUP_MAX_TAPS;
  for (int32_t i = 0; i < KEYUP_BUS_FRAMES; i++) now[i] = frames[2 * i];
  for (int32_t i = 0; i < period; i++) {
    const int16_t *newest = now + (i + 1) * factor - 1;
    int32_t sum = 0;
    for (int32_t at = 0; at < factor; at++) sum += filter(branches[at], newest - at, factor) >> 8;
    samples[i] = saturate((sum / factor * gain + 32) >> 6);
  }
  memmove(state->line, state->line + KEYUP_BUS_FRAMES, KEYUP_MAX_TAPS * sizeof *now);
}

void keyup_upsample(KeyupUpsampler *state, const int16_t *samples, int32_t period, int16_t *frames) {
  const int32_t factor = KEYUP_BUS_FRAMES / period;
  const Branch *branches = branches_for(factor);
  int16_t *now = state->line + TAPS;
  memcpy(now, samples, (size_t)period * sizeof *now);
  for (int32_t i = 0; i < period; i++) {
    for (int32_t at = 0; at < factor; at++, frames += 2) {
      frames[0] = frames[1] = saturate((filter(branches[at], now + i, 1) + 8192) >> 14);
    }
  }
  memmove(state->line, state->line + period, TAPS * sizeof *now);
}
