/* Copying, mixing, tones, concealment and time-scaling. */
#include <string.h>

#include "keyup-ranges.h"

/* copy.ts */

int32_t keyup_dsp_copy_bytes(KeyupBytes source, int32_t from, KeyupBytes target, int32_t to,
                             int32_t count) {
  NEED(fits(source.length, from, count) && fits(target.length, to, count));
  memmove(target.data + to, source.data + from, (size_t)count);
  return 0;
}

int32_t keyup_dsp_copy_samples(KeyupSamples source, int32_t from, KeyupSamples target, int32_t to,
                               int32_t count) {
  NEED(fits(source.length, from, count) && fits(target.length, to, count));
  memmove(target.data + to, source.data + from, (size_t)count * 2);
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

static int32_t mismatch(const int16_t *here, int32_t offset, int32_t stride, int32_t scale) {
  int32_t sum = 0;
  for (int32_t i = 0; i < MATCH_SAMPLES * scale; i += stride) {
    int32_t difference = here[i] - here[i + offset];
    sum += difference < 0 ? -difference : difference;
  }
  return sum;
}

static int32_t search(const int16_t *here, int32_t direction, int32_t least, int32_t most,
                      int32_t stride, int32_t scale) {
  int32_t best = most;
  int32_t best_sum = INT32_MAX;
  for (int32_t period = most; period >= least; period -= stride) {
    int32_t sum = mismatch(here, direction * period, stride, scale);
    if (sum < best_sum) {
      best = period;
      best_sum = sum;
    }
  }
  return best;
}

static int32_t best_period(const int16_t *here, int32_t direction, int32_t scale) {
  int32_t least = (MIN_PERIOD + 1) * scale;
  int32_t near = search(here, direction, least, (MAX_PERIOD - 1) * scale, 2 * scale, scale);
  return search(here, direction, near - scale, near + scale, 1, scale);
}

/* playout.ts */

enum { MISSING = -32768, MIN_RING_SAMPLES = 4 * MAX_PERIOD, PLAYOUT_STATE_LENGTH = 384 };
enum { GAP, JOINED, PERIOD, PHASE, LEVEL, HISTORY = 8, CYCLE = PLAYOUT_STATE_LENGTH - MAX_PERIOD };
enum { JOIN_SAMPLES = 32, FULL_LEVEL = 16384, START_LEVEL = 19661 };

INLINE int16_t cross_fade(int32_t leaving, int32_t coming, int32_t step, int32_t scale) {
  return saturate((leaving * (JOIN_SAMPLES * scale - step) + coming * step) >> (4 + scale));
}

static void remember(int16_t *state, const int16_t *played, int32_t from, int32_t to,
                     int32_t scale) {
  int32_t cycle = CYCLE * scale;
  int32_t count = least_of(to - from, cycle - HISTORY);
  if (count == 0) return;
  memmove(state + HISTORY, state + HISTORY + count, (size_t)(cycle - HISTORY - count) * 2);
  memmove(state + cycle - count, played + to - count, (size_t)count * 2);
}

static int32_t last_period(const int16_t *state, int32_t scale) {
  return best_period(state + (CYCLE - MATCH_SAMPLES) * scale, -1, scale);
}

static void take_cycle(int16_t *state, int32_t scale) {
  int16_t *cycle = state + CYCLE * scale;
  int32_t period = last_period(state, scale);
  int32_t jump = cycle[-1] - cycle[-1 - period];
  for (int32_t i = 0; i < period; i++) {
    int32_t bend = (jump * most_of(16 * scale - 1 - i, 0)) >> (3 + scale);
    cycle[i] = saturate(cycle[i - period] + bend);
  }
  state[PERIOD] = (int16_t)period;
  state[PHASE] = 0;
  state[LEVEL] = START_LEVEL;
}

INLINE int16_t made_up(int16_t *state, int32_t decay, int32_t scale) {
  int32_t at = within(state[PHASE], 0, MAX_PERIOD * scale - 1) ? state[PHASE] : 0;
  int32_t level = state[LEVEL] > decay ? state[LEVEL] - decay : 0;
  state[PHASE] = (int16_t)(at + 1 < state[PERIOD] ? at + 1 : 0);
  state[LEVEL] = (int16_t)level;
  return saturate((state[CYCLE * scale + at] * least_of(level, FULL_LEVEL)) >> 14);
}

static bool is_ring(KeyupSamples ring, int32_t at, int32_t scale) {
  return scale != 0 && ring.length >= MIN_RING_SAMPLES * scale && within(at, 0, ring.length - 1);
}

/* The place `offset` from `at`, which is less than once round the ring either way. */
static int16_t *place(KeyupSamples ring, int32_t at, int32_t offset) {
  if (offset >= ring.length - at) return ring.data + (offset - (ring.length - at));
  return ring.data + (at + offset < 0 ? at + offset + ring.length : at + offset);
}

int32_t keyup_dsp_play_out(KeyupSamples state, KeyupSamples ring, int32_t at, KeyupSamples target,
                           int32_t count, int32_t fade_samples, int32_t rate_hz) {
  int32_t scale = scale_of(rate_hz);
  NEED(is_ring(ring, at, scale));
  NEED(state.length >= PLAYOUT_STATE_LENGTH * scale && fits(target.length, 0, count));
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
        remember(state.data, target.data, remembered, i, scale);
        remembered = i;
        take_cycle(state.data, scale);
      }
      if (gap < 32767) gap++;
      missing++;
      joined = 0;
      sample = made_up(state.data, decay, scale);
    } else {
      gap = 0;
      if (joined < JOIN_SAMPLES * scale) {
        sample = cross_fade(made_up(state.data, decay, scale), sample, ++joined, scale);
      }
    }
    target.data[i] = sample;
  }
  remember(state.data, target.data, remembered, count, scale);
  state.data[GAP] = (int16_t)gap;
  state.data[JOINED] = (int16_t)joined;
  return missing;
}

int32_t keyup_dsp_shorten(KeyupSamples ring, int32_t at, int32_t rate_hz) {
  int32_t scale = scale_of(rate_hz);
  NEED(is_ring(ring, at, scale));
  int16_t ahead[2 * (MAX_PERIOD + MATCH_SAMPLES)];
  for (int32_t i = 0; i < (MAX_PERIOD + MATCH_SAMPLES) * scale; i++) {
    ahead[i] = *place(ring, at, i);
    if (ahead[i] == MISSING) return 0;
  }
  int32_t period = best_period(ahead, 1, scale);
  for (int32_t i = 0; i < period; i++) *place(ring, at, i) = MISSING;
  for (int32_t i = 0; i < JOIN_SAMPLES * scale; i++) {
    *place(ring, at, period + i) = cross_fade(ahead[i], ahead[period + i], i, scale);
  }
  return period;
}

int32_t keyup_dsp_lengthen(KeyupSamples state, KeyupSamples ring, int32_t at, int32_t rate_hz) {
  int32_t scale = scale_of(rate_hz);
  NEED(is_ring(ring, at, scale) && state.length >= PLAYOUT_STATE_LENGTH * scale);
  int32_t join = JOIN_SAMPLES * scale;
  if (state.data[JOINED] < join) return 0;
  for (int32_t i = -MAX_PERIOD * scale; i < join; i++) {
    if ((*place(ring, at, i) == MISSING) != (i < 0)) return 0;
  }
  int32_t period = last_period(state.data, scale);
  for (int32_t i = 0; i < period; i++) {
    int16_t again = saturate(state.data[CYCLE * scale - period + i]);
    *place(ring, at, i - period) =
        i < join ? cross_fade(*place(ring, at, i), again, i, scale) : again;
  }
  return period;
}
