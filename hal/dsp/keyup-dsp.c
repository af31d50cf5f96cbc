/*
 * Each part follows the TypeScript file that it names, step for step, and a test holds the two to
 * the same bits. It relies on `>>` keeping the sign, as it does in GCC and Clang.
 */
#include "keyup-dsp.h"

#include <stdbool.h>
#include <string.h>

/* For work on each sample. The device's compiler optimises for size, and would make calls. */
#ifdef __GNUC__
#define INLINE static inline __attribute__((always_inline))
#else
#define INLINE static inline
#endif

/* ranges.ts */

#define NEED(holds) \
  if (!(holds)) return KEYUP_DSP_RANGE

INLINE bool within(int32_t value, int32_t least, int32_t most) {
  return value >= least && value <= most;
}

static bool fits(int32_t length, int32_t at, int64_t count) {
  return at >= 0 && count >= 0 && at + count <= length;
}

INLINE int16_t saturate(int32_t value) {
  return (int16_t)(value > 32767 ? 32767 : value < -32767 ? -32767 : value);
}

INLINE int32_t least_of(int32_t a, int32_t b) { return a < b ? a : b; }

/* g711.ts */

enum { PCMU = 0, PCMA = 8 };

INLINE int32_t bit_length(int32_t value) {
  int32_t length = 0;
  while (value >> length) length++;
  return length;
}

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

int32_t keyup_dsp_encode(int32_t law, KeyupSamples samples, int32_t from, KeyupBytes bytes,
                         int32_t to, int32_t count) {
  NEED(law == PCMU || law == PCMA);
  NEED(fits(samples.length, from, count) && fits(bytes.length, to, count));
  for (int32_t i = 0; i < count; i++) {
    int32_t sample = samples.data[from + i];
    bytes.data[to + i] = law == PCMU ? to_pcmu(sample) : to_pcma(sample);
  }
  return 0;
}

int32_t keyup_dsp_decode(int32_t law, KeyupBytes bytes, int32_t from, KeyupSamples samples,
                         int32_t to, int32_t count) {
  NEED(law == PCMU || law == PCMA);
  NEED(fits(bytes.length, from, count) && fits(samples.length, to, count));
  for (int32_t i = 0; i < count; i++) {
    int32_t byte = bytes.data[from + i];
    samples.data[to + i] = law == PCMU ? from_pcmu(byte) : from_pcma(byte);
  }
  return 0;
}

/* mix.ts */

enum { MAX_GAIN = 32768, MAX_TONE_HZ = 3999 };

int32_t keyup_dsp_mix(KeyupSamples source, int32_t from, KeyupSamples target, int32_t to,
                      int32_t count, int32_t start_gain, int32_t end_gain) {
  NEED(fits(source.length, from, count) && fits(target.length, to, count));
  NEED(within(start_gain, -MAX_GAIN, MAX_GAIN) && within(end_gain, -MAX_GAIN, MAX_GAIN));
  if (count == 0) return 0;
  int32_t step = (end_gain - start_gain) * 256 / count;
  int32_t gain = start_gain * 256;
  for (int32_t i = 0; i < count; i++) {
    int32_t scaled = (source.data[from + i] * (gain >> 8) + 2048) >> 12;
    target.data[to + i] = saturate(target.data[to + i] + scaled);
    gain += step;
  }
  return 0;
}

static int32_t sine(int32_t phase) {
  int32_t half = phase & 0x7fff;
  int32_t x = half > 0x4000 ? 0x8000 - half : half;
  int32_t square = (x * x) >> 14;
  int32_t size = (x * (51456 - ((square * (21047 - ((square * 2355) >> 14))) >> 14))) >> 14;
  return phase & 0x8000 ? -size : size;
}

int32_t keyup_dsp_tone(KeyupSamples target, int32_t to, int32_t count, int32_t hz, int32_t position,
                       int32_t length, int32_t rate_hz) {
  NEED(fits(target.length, to, count) && within(hz, 0, MAX_TONE_HZ));
  NEED(within(length, 0, 32767) && fits(length, position, count));
  NEED(rate_hz == 8000 || rate_hz == 16000);
  int32_t edge_bits = rate_hz == 8000 ? 5 : 6;
  for (int32_t i = 0; i < count; i++) {
    int32_t n = position + i;
    int32_t phase = ((n * hz % rate_hz) << 16) / rate_hz;
    int32_t edge = least_of(least_of(n, length - n), 1 << edge_bits);
    target.data[to + i] = saturate((sine(phase) * edge) >> edge_bits);
  }
  return 0;
}

/* pitch.ts */

enum { MIN_PERIOD = 40, MAX_PERIOD = 120, MATCH_SAMPLES = 80 };

static int32_t mismatch(const int16_t *here, int32_t offset, int32_t stride) {
  int32_t sum = 0;
  for (int32_t i = 0; i < MATCH_SAMPLES; i += stride) {
    int32_t difference = here[i] - here[i + offset];
    sum += difference < 0 ? -difference : difference;
  }
  return sum;
}

static int32_t search(const int16_t *here, int32_t direction, int32_t least, int32_t most,
                      int32_t stride) {
  int32_t best = most;
  int32_t best_sum = INT32_MAX;
  for (int32_t period = most; period >= least; period -= stride) {
    int32_t sum = mismatch(here, direction * period, stride);
    if (sum < best_sum) {
      best = period;
      best_sum = sum;
    }
  }
  return best;
}

static int32_t best_period(const int16_t *here, int32_t direction) {
  int32_t near = search(here, direction, MIN_PERIOD + 1, MAX_PERIOD - 1, 2);
  return search(here, direction, near - 1, near + 1, 1);
}

/* playout.ts */

enum { MISSING = -32768, MIN_RING_SAMPLES = 4 * MAX_PERIOD, PLAYOUT_STATE_LENGTH = 384 };
enum { GAP, JOINED, PERIOD, PHASE, LEVEL, HISTORY = 8, CYCLE = PLAYOUT_STATE_LENGTH - MAX_PERIOD };
enum { JOIN_SAMPLES = 32, FULL_LEVEL = 16384, START_LEVEL = 19661 };

INLINE int16_t cross_fade(int32_t leaving, int32_t coming, int32_t step) {
  return saturate((leaving * (JOIN_SAMPLES - step) + coming * step) >> 5);
}

static void remember(int16_t *state, const int16_t *played, int32_t from, int32_t to) {
  int32_t count = least_of(to - from, CYCLE - HISTORY);
  if (count == 0) return;
  memmove(state + HISTORY, state + HISTORY + count, (size_t)(CYCLE - HISTORY - count) * 2);
  memmove(state + CYCLE - count, played + to - count, (size_t)count * 2);
}

static void take_cycle(int16_t *state) {
  int32_t period = best_period(state + CYCLE - MATCH_SAMPLES, -1);
  int32_t jump = state[CYCLE - 1] - state[CYCLE - 1 - period];
  for (int32_t i = 0; i < period; i++) {
    int32_t bend = i < 16 ? (jump * (15 - i)) >> 4 : 0;
    state[CYCLE + i] = saturate(state[CYCLE - period + i] + bend);
  }
  state[PERIOD] = (int16_t)period;
  state[PHASE] = 0;
  state[LEVEL] = START_LEVEL;
}

INLINE int16_t made_up(int16_t *state, int32_t decay) {
  int32_t at = within(state[PHASE], 0, MAX_PERIOD - 1) ? state[PHASE] : 0;
  int32_t level = state[LEVEL] > decay ? state[LEVEL] - decay : 0;
  state[PHASE] = (int16_t)(at + 1 < state[PERIOD] ? at + 1 : 0);
  state[LEVEL] = (int16_t)level;
  return saturate((state[CYCLE + at] * least_of(level, FULL_LEVEL)) >> 14);
}

static bool is_ring(KeyupSamples ring, int32_t at) {
  return ring.length >= MIN_RING_SAMPLES && within(at, 0, ring.length - 1);
}

/* The place `offset` from `at`, which is less than once round the ring either way. */
static int16_t *place(KeyupSamples ring, int32_t at, int32_t offset) {
  if (offset >= ring.length - at) return ring.data + (offset - (ring.length - at));
  return ring.data + (at + offset < 0 ? at + offset + ring.length : at + offset);
}

int32_t keyup_dsp_play_out(KeyupSamples state, KeyupSamples ring, int32_t at, KeyupSamples target,
                           int32_t count, int32_t fade_samples) {
  NEED(is_ring(ring, at));
  NEED(state.length >= PLAYOUT_STATE_LENGTH && fits(target.length, 0, count));
  NEED(within(fade_samples, 1, 4096));
  int32_t decay = (START_LEVEL + fade_samples - 1) / fade_samples;
  int32_t gap = state.data[GAP];
  int32_t joined = state.data[JOINED] > 0 ? state.data[JOINED] : 0;
  int32_t missing = 0;
  int32_t remembered = 0;
  for (int32_t i = 0; i < count; i++) {
    int16_t sample = ring.data[at];
    ring.data[at] = MISSING;
    if (++at == ring.length) at = 0;
    if (sample == MISSING) {
      if (gap == 0) {
        remember(state.data, target.data, remembered, i);
        remembered = i;
        take_cycle(state.data);
      }
      if (gap < 32767) gap++;
      missing++;
      joined = 0;
      sample = made_up(state.data, decay);
    } else {
      gap = 0;
      if (joined < JOIN_SAMPLES) sample = cross_fade(made_up(state.data, decay), sample, ++joined);
    }
    target.data[i] = sample;
  }
  remember(state.data, target.data, remembered, count);
  state.data[GAP] = (int16_t)gap;
  state.data[JOINED] = (int16_t)joined;
  return missing;
}

int32_t keyup_dsp_shorten(KeyupSamples ring, int32_t at) {
  NEED(is_ring(ring, at));
  int16_t ahead[MAX_PERIOD + MATCH_SAMPLES];
  for (int32_t i = 0; i < MAX_PERIOD + MATCH_SAMPLES; i++) {
    ahead[i] = *place(ring, at, i);
    if (ahead[i] == MISSING) return 0;
  }
  int32_t period = best_period(ahead, 1);
  for (int32_t i = 0; i < period; i++) *place(ring, at, i) = MISSING;
  for (int32_t i = 0; i < JOIN_SAMPLES; i++) {
    *place(ring, at, period + i) = cross_fade(ahead[i], ahead[period + i], i);
  }
  return period;
}

int32_t keyup_dsp_lengthen(KeyupSamples state, KeyupSamples ring, int32_t at) {
  NEED(is_ring(ring, at) && state.length >= PLAYOUT_STATE_LENGTH);
  if (state.data[JOINED] < JOIN_SAMPLES) return 0;
  for (int32_t i = -MAX_PERIOD; i < JOIN_SAMPLES; i++) {
    if ((*place(ring, at, i) == MISSING) != (i < 0)) return 0;
  }
  int32_t period = best_period(state.data + CYCLE - MATCH_SAMPLES, -1);
  for (int32_t i = 0; i < period; i++) {
    int16_t again = saturate(state.data[CYCLE - period + i]);
    *place(ring, at, i - period) =
        i < JOIN_SAMPLES ? cross_fade(*place(ring, at, i), again, i) : again;
  }
  return period;
}

/* resample.ts */

enum { FACTOR = 6, BRANCH_TAPS = 16, RESAMPLER_STATE_LENGTH = 194 };
enum { LINE_HEAD, LINE_PHASE, LINES };

static const int16_t TAPS[FACTOR][BRANCH_TAPS] = {
    {-19, 69, -157, 293, -481, 733, -1109, 1992, 15591, -616, 35, 119, -143, 116, -74, 35},
    {-27, 92, -217, 426, -754, 1271, -2223, 5221, 14280, -2344, 951, -418, 167, -52, 7, 4},
    {-28, 94, -229, 468, -870, 1564, -2990, 8667, 11845, -3107, 1477, -763, 382, -174, 66, -18},
    {-18, 66, -174, 382, -763, 1477, -3107, 11845, 8667, -2990, 1564, -870, 468, -229, 94, -28},
    {4, 7, -52, 167, -418, 951, -2344, 14280, 5221, -2223, 1271, -754, 426, -217, 92, -27},
    {35, -74, 116, -143, 119, 35, -616, 15591, 1992, -1109, 733, -481, 293, -157, 69, -19},
};

static int16_t *line_at(int16_t *state, int32_t line, int32_t head) {
  return state + LINES + line * 2 * BRANCH_TAPS + head;
}

static void push(int16_t *line, int16_t sample) { line[0] = line[BRANCH_TAPS] = sample; }

/* Written out, since the loop would cost as much as the work. */
INLINE int32_t filter(const int16_t *x, const int16_t *h) {
  return x[0] * h[0] + x[1] * h[1] + x[2] * h[2] + x[3] * h[3] + x[4] * h[4] + x[5] * h[5] +
         x[6] * h[6] + x[7] * h[7] + x[8] * h[8] + x[9] * h[9] + x[10] * h[10] + x[11] * h[11] +
         x[12] * h[12] + x[13] * h[13] + x[14] * h[14] + x[15] * h[15];
}

int32_t keyup_dsp_downsample(KeyupSamples state, KeyupSamples source, int32_t from, int32_t frames,
                             int32_t channels, KeyupSamples target, int32_t to) {
  NEED(state.length >= RESAMPLER_STATE_LENGTH && within(channels, 1, 2) && frames >= 0);
  NEED(fits(source.length, from, frames == 0 ? 0 : (int64_t)(frames - 1) * channels + 1));
  NEED(fits(target.length, to, frames / FACTOR + (frames % FACTOR != 0)));
  int32_t head = state.data[LINE_HEAD] & (BRANCH_TAPS - 1);
  int32_t phase = within(state.data[LINE_PHASE], 0, FACTOR - 1) ? state.data[LINE_PHASE] : 0;
  int32_t count = 0;
  for (int32_t i = 0; i < frames; i++) {
    push(line_at(state.data, FACTOR - 1 - phase, head), source.data[from + i * channels]);
    if (++phase < FACTOR) continue;
    int32_t sum = 0;
    for (int32_t branch = 0; branch < FACTOR; branch++) {
      sum += filter(line_at(state.data, branch, head), TAPS[branch]) >> 3;
    }
    target.data[to + count++] = saturate((sum / FACTOR + 1024) >> 11);
    head = (head - 1) & (BRANCH_TAPS - 1);
    phase = 0;
  }
  state.data[LINE_HEAD] = (int16_t)head;
  state.data[LINE_PHASE] = (int16_t)phase;
  return count;
}

int32_t keyup_dsp_upsample(KeyupSamples state, KeyupSamples source, int32_t from, int32_t count,
                           int32_t channels, KeyupSamples target, int32_t to) {
  NEED(state.length >= RESAMPLER_STATE_LENGTH && within(channels, 1, 2));
  NEED(fits(source.length, from, count));
  NEED(fits(target.length, to, (int64_t)count * FACTOR * channels));
  int32_t head = state.data[LINE_HEAD] & (BRANCH_TAPS - 1);
  for (int32_t i = 0; i < count; i++) {
    head = (head - 1) & (BRANCH_TAPS - 1);
    int16_t *line = line_at(state.data, 0, head);
    push(line, source.data[from + i]);
    /* Unrolled, the six branches share their loads of the line. */
    int32_t sums[FACTOR];
#pragma GCC unroll 6
    for (int32_t branch = 0; branch < FACTOR; branch++) sums[branch] = filter(line, TAPS[branch]);
    for (int32_t branch = 0; branch < FACTOR; branch++) {
      int16_t sample = saturate((sums[branch] + 8192) >> 14);
      target.data[to++] = sample;
      if (channels == 2) target.data[to++] = sample;
    }
  }
  state.data[LINE_HEAD] = (int16_t)head;
  return 0;
}
