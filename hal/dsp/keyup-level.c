/* level.ts */
#include "keyup-ranges.h"

enum { LOW = 0, BAND = 2, BACKGROUND = 4, WANTED, TRUSTED, PAUSE, FACTOR, LEVEL_STATE_LENGTH };
enum { MAX_FRAME_SAMPLES = 320, MAX_SUM = 0x3ffffff, DB = 85 };
enum { ABOVE_BACKGROUND = 9 * DB, LEAST_BACKGROUND = -63 * DB };
enum { TARGET = -16 * DB, NEAR_TARGET = TARGET - 8 * DB };
enum { LEAST_GAIN = -12 * DB, MOST_GAIN = 26 * DB, MOST_GAIN_IN_SILENCE = 9 * DB };
enum { BACKGROUND_RISE = 4, CREEP = 2, CLIMB = 64, TRUSTED_FRAMES = 50, PAUSE_FRAMES = 25 };
enum { UNITY = 1024, CEILING = 23170 * UNITY };

static int32_t read_sum(const int16_t *at) {
  return clamp(at[0] * 32768 + (at[1] & 32767), -MAX_SUM, MAX_SUM);
}

static void write_sum(int16_t *at, int32_t sum) {
  at[0] = (int16_t)(sum >> 15);
  at[1] = (int16_t)(sum & 32767);
}

static int32_t high_pass(int16_t *state, int16_t *samples, int32_t count, int32_t scale) {
  int32_t shift = 2 + scale;
  int32_t low = read_sum(state + LOW);
  int32_t band = read_sum(state + BAND);
  int64_t energy = 0;
  for (int32_t i = 0; i < count; i++) {
    low += band >> shift;
    int32_t high = samples[i] * 256 - low - band - (band >> 2);
    band += high >> shift;
    int16_t sample = saturate((high + 128) >> 8);
    samples[i] = sample;
    energy += sample * sample;
  }
  write_sum(state + LOW, low);
  write_sum(state + BAND, band);
  return (int32_t)(energy / count);
}

static int32_t level_of(int32_t mean_square) {
  int32_t zeros = 32 - bit_length(mean_square | 1);
  return (1 - zeros) * 256 + (int32_t)((((uint32_t)mean_square << zeros) >> 23) & 255);
}

static int32_t factor_of(int32_t gain) { return ((512 + (gain & 511)) << ((gain >> 9) + 3)) >> 2; }

static int32_t gain_for(int16_t *state, int32_t level) {
  int32_t risen = least_of(state[BACKGROUND] + BACKGROUND_RISE, level);
  int32_t background = most_of(risen, LEAST_BACKGROUND);
  bool is_speech = level > background + ABOVE_BACKGROUND;
  int32_t gain = state[WANTED];
  int32_t trusted = state[TRUSTED];
  int32_t heard = level + gain;
  if (heard > TARGET) gain -= (heard - TARGET) >> 2;
  else if (is_speech) gain += trusted > 0 ? CREEP : CLIMB;
  if (heard > NEAR_TARGET) trusted = TRUSTED_FRAMES;
  else if (is_speech && trusted > 0) trusted--;
  gain = clamp(gain, LEAST_GAIN, MOST_GAIN);
  int32_t pause = is_speech ? PAUSE_FRAMES : most_of(state[PAUSE] - 1, 0);
  state[BACKGROUND] = (int16_t)background;
  state[WANTED] = (int16_t)gain;
  state[TRUSTED] = (int16_t)trusted;
  state[PAUSE] = (int16_t)pause;
  return pause > 0 ? gain : least_of(gain, MOST_GAIN_IN_SILENCE);
}

static void amplify(int16_t *state, int16_t *samples, int32_t count, int32_t wanted) {
  int32_t from = clamp(state[FACTOR] + UNITY, 1, 32767);
  int32_t peak = 1;
  int32_t ramp = count;
  for (int32_t i = count - 1; i >= 0; i--) {
    int32_t size = samples[i] < 0 ? -samples[i] : samples[i];
    if (size > peak) peak = size;
    if (size * from > CEILING) ramp = i;
  }
  int32_t to = least_of(clamp(wanted, from - (from >> 3), 4 * from), CEILING / peak);
  int32_t step = (to - from) * 256 / (ramp + 1);
  for (int32_t i = 0; i < count; i++) {
    int32_t factor = i < ramp ? from + ((step * (i + 1)) >> 8) : to;
    samples[i] = (int16_t)((samples[i] * factor + UNITY / 2) >> 10);
  }
  state[FACTOR] = (int16_t)(to - UNITY);
}

int32_t keyup_dsp_level(KeyupSamples state, KeyupSamples frame, int32_t count, int32_t rate_hz) {
  int32_t scale = scale_of(rate_hz);
  NEED(scale != 0 && state.length >= LEVEL_STATE_LENGTH);
  NEED(within(count, 1, MAX_FRAME_SAMPLES) && count <= frame.length);
  int32_t gain = gain_for(state.data, level_of(high_pass(state.data, frame.data, count, scale)));
  amplify(state.data, frame.data, count, factor_of(gain));
  return 0;
}
