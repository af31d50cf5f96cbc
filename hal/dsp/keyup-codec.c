/* The codecs. */
#include <stddef.h>

#include "keyup-ranges.h"

/* g711.ts */

INLINE uint8_t to_pcmu(int32_t sample) {
  int32_t value = sample >> 2;
  int32_t biased = least_of((value < 0 ? -value : value) + 33, 0x1fff);
  int32_t segment = bit_length(biased >> 6);
  return (uint8_t)(((segment << 4) | ((biased >> (segment + 1)) & 15)) ^ (value < 0 ? 0x7f : 0xff));
}

INLINE int16_t from_pcmu(int32_t byte) {
  int32_t code = ~byte;
  int32_t size = ((((code & 15) << 3) + 132) << ((code >> 4) & 7)) - 132;
  return (int16_t)(code & 0x80 ? -size : size);
}

INLINE uint8_t to_pcma(int32_t sample) {
  int32_t size = (sample < 0 ? ~sample : sample) >> 4;
  int32_t segment = bit_length(size >> 4);
  int32_t code = segment == 0 ? size : (segment << 4) | ((size >> (segment - 1)) & 15);
  return (uint8_t)(code ^ (sample < 0 ? 0x55 : 0xd5));
}

INLINE int16_t from_pcma(int32_t byte) {
  int32_t code = byte ^ 0x55;
  int32_t segment = (code >> 4) & 7;
  int32_t step = ((code & 15) << 4) + 8;
  int32_t size = segment == 0 ? step : (step + 256) << (segment - 1);
  return (int16_t)(code & 0x80 ? size : -size);
}

/* delay-line.ts */

enum { LINE_SAMPLES = 48, LINE_LENGTH = 1 + 2 * LINE_SAMPLES };

INLINE const int16_t *push_pair(int16_t *line, int32_t first, int32_t second) {
  int32_t head = line[0] & 62;
  if (head >= LINE_SAMPLES) head = 0;
  int16_t *at = line + 1 + head;
  at[0] = at[LINE_SAMPLES] = (int16_t)first;
  at[1] = at[1 + LINE_SAMPLES] = (int16_t)second;
  line[0] = (int16_t)(head + 2);
  return at + 2;
}

/* half-band.ts */

static const int16_t TAPS[] = {10388, -3343, 1868, -1196, 802, -542, 361, -232, 143, -81, 41, -17};

static int32_t around(const int16_t *middle) {
  int32_t sum = 0;
#pragma GCC unroll 12
  for (int32_t i = 0; i < 12; i++) sum += (middle[-1 - 2 * i] + middle[1 + 2 * i]) * TAPS[i];
  return sum;
}

static int16_t narrow(int16_t *line, int32_t first, int32_t second) {
  const int16_t *middle = push_pair(line, first, second) + 24;
  return saturate((*middle * 16384 + around(middle) + 16384) >> 15);
}

static void widen(int16_t *line, int32_t sample, int16_t *pair) {
  const int16_t *middle = push_pair(line, sample, 0) + 23;
  pair[0] = saturate(middle[-1]);
  pair[1] = saturate((around(middle) + 8192) >> 14);
}

/* g722-band.ts */

enum { ESTIMATE, ZEROS_ESTIMATE, LOG_STEP, REBUILT, SIGNS, POLES, ZEROS = 7, DIFFERENCES = 13 };
enum { BAND_LENGTH = 19, MAX_LOW_LOG_STEP = 18432, MAX_HIGH_LOG_STEP = 22528 };

static const int16_t ANTILOG[] = {
    2048, 2093, 2139, 2186, 2233, 2282, 2332, 2383, 2435, 2489, 2543, 2599, 2656, 2714, 2774,
    2834, 2896, 2960, 3025, 3091, 3158, 3228, 3298, 3371, 3444, 3520, 3597, 3676, 3756, 3838,
    3922, 4008};

INLINE int32_t step_of(const int16_t *band, int32_t most) {
  int32_t log = clamp(band[LOG_STEP], 0, most);
  return ((ANTILOG[(log >> 6) & 31] << 1) >> ((most >> 11) - (log >> 11))) << 2;
}

INLINE void adapt_step(int16_t *band, int32_t change, int32_t most) {
  band[LOG_STEP] = (int16_t)clamp(((band[LOG_STEP] * 127) >> 7) + change, 0, most);
}

INLINE int16_t to_short(int32_t value) { return (int16_t)clamp(value, -32768, 32767); }

INLINE void adapt_poles(int16_t *band, int32_t difference) {
  int32_t sign = band[ZEROS_ESTIMATE] + difference < 0;
  int32_t signs = band[SIGNS];
  int32_t like_last = sign == (signs & 1) ? 1 : -1;
  int32_t like_earlier = sign == ((signs >> 1) & 1) ? 1 : -1;
  int32_t first = band[POLES];
  int32_t leaked = (band[POLES + 1] * 127) >> 7;
  int32_t pull = (-like_last * clamp(first, -8191, 8191)) >> 5;
  int32_t second = clamp(leaked + pull + 128 * like_earlier, -12288, 12288);
  int32_t limit = 15360 - second;
  band[SIGNS] = (int16_t)(((signs & 1) << 1) | sign);
  band[POLES] = (int16_t)clamp(((first * 255) >> 8) + 192 * like_last, -limit, limit);
  band[POLES + 1] = (int16_t)second;
}

INLINE int32_t adapt_zeros(int16_t *band, int32_t difference) {
  int32_t push = difference == 0 ? 0 : 128;
  int32_t newer = 2 * difference;
  int32_t sum = 0;
#pragma GCC unroll 6
  for (int32_t i = 0; i < 6; i++) {
    int32_t older = band[DIFFERENCES + i];
    int32_t leaked = (band[ZEROS + i] * 255) >> 8;
    int32_t zero = (older ^ difference) < 0 ? leaked - push : leaked + push;
    band[ZEROS + i] = (int16_t)zero;
    band[DIFFERENCES + i] = (int16_t)newer;
    sum += (newer * zero) >> 15;
    newer = older;
  }
  return sum;
}

static void predict(int16_t *band, int32_t difference) {
  adapt_poles(band, difference);
  int32_t zeros = adapt_zeros(band, difference);
  int16_t rebuilt = to_short(2 * (band[ESTIMATE] + difference));
  int32_t poles = ((band[POLES] * rebuilt) >> 15) + ((band[POLES + 1] * band[REBUILT]) >> 15);
  band[REBUILT] = rebuilt;
  band[ZEROS_ESTIMATE] = to_short(zeros);
  band[ESTIMATE] = to_short(zeros + poles);
}

/* g722.ts */

enum { LOW = 0, HIGH = BAND_LENGTH, LINE = 2 * BAND_LENGTH, G722_LENGTH = LINE + LINE_LENGTH };
enum { HIGH_BOUND = 564 };

static const int16_t MIRROR[] = {3, -11, 12, 32, -210, 951, 3876, -805, 362, -156, 53, -11};
static const int16_t LOW_BOUNDS[] = {
    35, 72, 110, 150, 190, 233, 276, 323, 370, 422, 473, 530, 587, 650, 714, 786, 858, 940, 1023,
    1121, 1219, 1339, 1458, 1612, 1765, 1980, 2195, 2557, 2919};
static const int16_t LOW_SIZES[] = {
    136, 432, 728, 1040, 1360, 1688, 2032, 2400, 2776, 3168, 3576, 4008, 4464, 4944, 5456, 6000,
    6576, 7192, 7856, 8576, 9360, 10232, 11192, 12280, 13512, 14984, 16704, 19008, 21904, 24808};
static const int16_t COARSE_VALUES[] = {
    0, -20456, -12896, -8968, -6288, -4240, -2584, -1200, 20456, 12896, 8968, 6288, 4240, 2584,
    1200, 0};
static const int16_t COARSE_STEP_CHANGES[] = {
    -60, 3042, 1198, 538, 334, 172, 58, -30, 3042, 1198, 538, 334, 172, 58, -30, -60};
static const int16_t HIGH_VALUES[] = {-7408, -1616, 7408, 1616};

INLINE int32_t mirror(const int16_t *run, int32_t odd) {
  int32_t sum = 0;
#pragma GCC unroll 12
  for (int32_t i = 0; i < 12; i++) sum += run[24 + 2 * i + odd] * MIRROR[odd ? 11 - i : i];
  return sum;
}

INLINE int32_t low_code(int32_t error, int32_t step) {
  int32_t size = error < 0 ? ~error : error;
  int32_t interval = 0;
  while (interval < 29 && size >= (LOW_BOUNDS[interval] * step) >> 12) interval++;
  if (error >= 0) return 61 - interval;
  return (interval < 2 ? 63 : 33) - interval;
}

INLINE int32_t low_value(int32_t code) {
  if (code >= 32 && code < 62) return LOW_SIZES[61 - code];
  return -LOW_SIZES[code < 4 ? 0 : (code < 32 ? 33 : 63) - code];
}

INLINE int32_t high_code(int32_t error, int32_t step) {
  bool is_small = (error < 0 ? ~error : error) < (HIGH_BOUND * step) >> 12;
  return (error < 0 ? 0 : 2) + is_small;
}

static void adapt(int16_t *state, int32_t code, int32_t low, int32_t high) {
  int32_t coarse = (code >> 2) & 15;
  predict(state + LOW, (low * COARSE_VALUES[coarse]) >> 15);
  adapt_step(state + LOW, COARSE_STEP_CHANGES[coarse], MAX_LOW_LOG_STEP);
  predict(state + HIGH, (high * HIGH_VALUES[code >> 6]) >> 15);
  adapt_step(state + HIGH, code & 64 ? -214 : 798, MAX_HIGH_LOG_STEP);
}

static uint8_t to_g722(int16_t *state, int32_t first, int32_t second) {
  const int16_t *run = push_pair(state + LINE, first, second);
  int32_t even = mirror(run, 0);
  int32_t odd = mirror(run, 1);
  int32_t low_step = step_of(state + LOW, MAX_LOW_LOG_STEP);
  int32_t high_step = step_of(state + HIGH, MAX_HIGH_LOG_STEP);
  int32_t low = low_code(((odd + even) >> 14) - state[LOW + ESTIMATE], low_step);
  int32_t high = high_code(((odd - even) >> 14) - state[HIGH + ESTIMATE], high_step);
  int32_t code = (high << 6) | low;
  adapt(state, code, low_step, high_step);
  return (uint8_t)code;
}

INLINE int32_t rebuild(int32_t estimate, int32_t step, int32_t value) {
  return clamp(estimate + ((step * value) >> 15), -16384, 16383);
}

static void from_g722(int16_t *state, int32_t code, int16_t *pair) {
  int32_t low_step = step_of(state + LOW, MAX_LOW_LOG_STEP);
  int32_t high_step = step_of(state + HIGH, MAX_HIGH_LOG_STEP);
  int32_t low = rebuild(state[LOW + ESTIMATE], low_step, low_value(code & 63));
  int32_t high = rebuild(state[HIGH + ESTIMATE], high_step, HIGH_VALUES[code >> 6]);
  adapt(state, code, low_step, high_step);
  const int16_t *run = push_pair(state + LINE, low + high, low - high);
  pair[0] = to_short(mirror(run, 1) >> 11);
  pair[1] = to_short(mirror(run, 0) >> 11);
}

/* codec.ts */

enum { PCMU = 0, PCMA = 8, G722 = 9 };
enum { IS_WIDE, LEAST, PAIR, CODEC = PAIR + 2, RATE_LINE = CODEC + G722_LENGTH };
enum { CODER_STATE_LENGTH = RATE_LINE + LINE_LENGTH };

/* 0 if the two do not go together. */
static int32_t samples_per_byte(int32_t type, KeyupSamples state) {
  if (state.data == NULL) return type == PCMU || type == PCMA;
  if (state.length < CODER_STATE_LENGTH || (type != PCMU && type != PCMA && type != G722)) return 0;
  return state.data[IS_WIDE] ? 2 : 1;
}

int32_t keyup_dsp_encode(int32_t type, KeyupSamples samples, int32_t from, KeyupBytes bytes,
                         int32_t to, int32_t count, KeyupSamples state) {
  int32_t each = samples_per_byte(type, state);
  NEED(each != 0);
  NEED(fits(samples.length, from, (int64_t)count * each) && fits(bytes.length, to, count));
  int16_t *coder = state.data;
  for (int32_t i = 0; i < count; i++) {
    int32_t first = samples.data[from + i * each];
    int32_t second = samples.data[from + i * each + each - 1];
    if (type != G722) {
      if (each == 2) first = narrow(coder + RATE_LINE, first, second);
      bytes.data[to + i] = type == PCMU ? to_pcmu(first) : to_pcma(first);
      continue;
    }
    if (each == 1) {
      widen(coder + RATE_LINE, first, coder + PAIR);
      first = coder[PAIR];
      second = coder[PAIR + 1];
    }
    bytes.data[to + i] = to_g722(coder + CODEC, first, second);
  }
  return 0;
}

int32_t keyup_dsp_decode(int32_t type, KeyupBytes bytes, int32_t from, KeyupSamples samples,
                         int32_t to, int32_t count, KeyupSamples state) {
  int32_t each = samples_per_byte(type, state);
  NEED(each != 0 && fits(bytes.length, from, count));
  NEED(within(to, 0, samples.length - 1) && (int64_t)count * each <= samples.length);
  int16_t *coder = state.data;
  for (int32_t i = 0; i < count; i++) {
    int32_t byte = bytes.data[from + i];
    int16_t last;
    if (type == G722) {
      from_g722(coder + CODEC, byte, coder + PAIR);
      last = coder[PAIR + 1];
      if (each == 2) last = (int16_t)most_of(last, coder[LEAST]);
      else last = narrow(coder + RATE_LINE, coder[PAIR], last);
    } else {
      last = type == PCMU ? from_pcmu(byte) : from_pcma(byte);
      if (each == 2) {
        widen(coder + RATE_LINE, last, coder + PAIR);
        last = coder[PAIR + 1];
      }
    }
    if (each == 2) {
      samples.data[to] = (int16_t)most_of(coder[PAIR], coder[LEAST]);
      if (++to == samples.length) to = 0;
    }
    samples.data[to] = last;
    if (++to == samples.length) to = 0;
  }
  return 0;
}
