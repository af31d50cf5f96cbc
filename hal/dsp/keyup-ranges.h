/*
 * ranges.ts, for each C file here. Every part of the C follows the TypeScript file that it names,
 * step for step, and a test holds the two to the same bits. The C relies on `>>` keeping the sign,
 * as it does in GCC and Clang.
 */
#ifndef KEYUP_RANGES_H
#define KEYUP_RANGES_H

#include <stdbool.h>

#include "keyup-dsp.h"

/* For work on each sample. The device's compiler optimises for size, and would make calls. */
#ifdef __GNUC__
#define INLINE static inline __attribute__((always_inline))
#else
#define INLINE static inline
#endif

#define NEED(holds) \
  if (!(holds)) return KEYUP_DSP_RANGE

INLINE bool within(int32_t value, int32_t least, int32_t most) {
  return value >= least && value <= most;
}

static inline bool fits(int32_t length, int32_t at, int64_t count) {
  return at >= 0 && count >= 0 && at + count <= length;
}

INLINE int32_t clamp(int32_t value, int32_t least, int32_t most) {
  return value > most ? most : value < least ? least : value;
}

INLINE int16_t saturate(int32_t value) { return (int16_t)clamp(value, -32767, 32767); }

INLINE int32_t least_of(int32_t a, int32_t b) { return a < b ? a : b; }

INLINE int32_t most_of(int32_t a, int32_t b) { return a > b ? a : b; }

/* 0 for a rate that is out of range. */
INLINE int32_t scale_of(int32_t rate_hz) { return rate_hz == 8000 ? 1 : rate_hz == 16000 ? 2 : 0; }

INLINE int32_t bit_length(int32_t value) {
  int32_t length = 0;
  while (value >> length) length++;
  return length;
}

#endif
