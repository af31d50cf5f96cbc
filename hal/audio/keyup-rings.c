/* Follows rings.ts and gap-filler.ts step for step, and a test holds the two to the same bits. */
#include "keyup-rings.h"

#include <stdlib.h>
#include <string.h>

/* gap-filler.ts */

enum { FULL_LEVEL = 4096, FADE_PERIODS = 8, MAX_PITCH_PERIODS = 3, MATCH_PERIODS = 2 };

/* Where the period in hand goes, with those before it behind. */
static int16_t *present(KeyupRings *rings) {
  return rings->line + KEYUP_HISTORY_PERIODS * rings->period;
}

static void move_on(KeyupRings *rings) {
  size_t count = (size_t)(KEYUP_HISTORY_PERIODS * rings->period);
  memmove(rings->line, rings->line + rings->period, count * sizeof *rings->line);
}

static int32_t best_pitch(const int16_t *now, int32_t period) {
  int32_t best = 0, best_sum = INT32_MAX;
  for (int32_t pitch = MAX_PITCH_PERIODS * period; pitch >= period; pitch--) {
    int32_t sum = 0;
    for (int32_t i = -MATCH_PERIODS * period; i < 0; i += period / 20) {
      sum += abs(now[i] - now[i - pitch]);
    }
    if (sum < best_sum) {
      best = pitch;
      best_sum = sum;
    }
  }
  return best;
}

static bool begin_gap(KeyupRings *rings) {
  const int16_t *now = present(rings);
  bool was_sounding = false;
  for (int32_t i = -rings->period; i < 0; i++) was_sounding |= now[i] != 0;
  rings->in_gap = true;
  if (was_sounding) {
    rings->pitch = best_pitch(now, rings->period);
    rings->level = FULL_LEVEL;
  }
  return was_sounding;
}

static void pass(KeyupRings *rings, int16_t *samples) {
  int32_t period = rings->period;
  int16_t *now = present(rings);
  if (rings->in_gap && rings->level == 0) memset(rings->line, 0, sizeof rings->line);
  memcpy(now, samples, (size_t)period * sizeof *now);
  for (int32_t i = 0; rings->in_gap && i < period; i++) {
    int32_t made_up = (now[i - rings->pitch] * rings->level) >> 12;
    samples[i] = (int16_t)((made_up * (period - i) + now[i] * i) / period);
  }
  rings->in_gap = false;
  rings->level = 0;
  move_on(rings);
}

static bool make_up(KeyupRings *rings, int16_t *samples, bool is_end) {
  int32_t period = rings->period, from = rings->level;
  int16_t *now = present(rings);
  if (from == 0) {
    memset(samples, 0, (size_t)period * sizeof *samples);
    return false;
  }
  rings->level = is_end ? 0 : from - FULL_LEVEL / FADE_PERIODS;
  for (int32_t i = 0; i < period; i++) {
    now[i] = now[i - rings->pitch];
    samples[i] = (int16_t)((now[i] * (from - (from - rings->level) * i / period)) >> 12);
  }
  move_on(rings);
  return true;
}

/* rings.ts */

enum { MASK = KEYUP_RING_SAMPLES - 1, BLOCK_PERIODS = 4 };

static bool is_after(uint32_t one, uint32_t other) { return one - other - 1 < INT32_MAX; }

bool keyup_rings_open(KeyupRings *rings, int32_t rate_hz) {
  if (rate_hz != 8000 && rate_hz != 16000) return false;
  memset(rings, 0, sizeof *rings);
  rings->period = rate_hz * KEYUP_PERIOD_MS / 1000;
  rings->in_gap = true;
  return true;
}

void keyup_rings_set_capturing(KeyupRings *rings, bool on) {
  rings->capture_switches = (rings->capture_switches | 1) + 1 + on;
  rings->read = rings->captured;
}

bool keyup_rings_read(KeyupRings *rings, int16_t *block, uint32_t count) {
  uint32_t read = rings->read;
  if (rings->captured - read < count) return false;
  for (uint32_t i = 0; i < count; i++) block[i] = rings->capture[(read + i) & MASK];
  rings->read = read + count;
  return true;
}

uint32_t keyup_rings_unread(KeyupRings *rings) { return rings->captured - rings->read; }

void keyup_rings_set_playing(KeyupRings *rings, bool on) {
  rings->is_playing = on;
  if (!on) rings->dropped_until = rings->written;
}

void keyup_rings_write(KeyupRings *rings, const int16_t *block, uint32_t count) {
  uint32_t written = rings->written, taken = rings->taken;
  if (count > KEYUP_RING_SAMPLES - (written - taken)) return;
  if (is_after(taken, rings->dropped_until)) rings->dropped_until = taken;
  for (uint32_t i = 0; i < count; i++) rings->playback[(written + i) & MASK] = block[i];
  rings->written = written + count;
}

uint32_t keyup_rings_queued(KeyupRings *rings) {
  uint32_t taken = rings->taken, dropped_until = rings->dropped_until;
  return rings->written - (is_after(dropped_until, taken) ? dropped_until : taken);
}

bool keyup_rings_is_capturing(KeyupRings *rings) { return rings->capture_switches & 1; }

void keyup_rings_capture(KeyupRings *rings, const int16_t *samples) {
  uint32_t period = (uint32_t)rings->period, captured = rings->captured;
  uint32_t switches = rings->capture_switches;
  bool was_open_throughout = (switches & 1) && switches == rings->switches_seen;
  rings->switches_seen = switches;
  if (!was_open_throughout || captured - rings->read + period > KEYUP_RING_SAMPLES) return;
  for (uint32_t i = 0; i < period; i++) rings->capture[(captured + i) & MASK] = samples[i];
  rings->captured = captured + period;
}

bool keyup_rings_play(KeyupRings *rings, int16_t *samples) {
  uint32_t period = (uint32_t)rings->period, dropped_until = rings->dropped_until;
  bool is_cut = is_after(dropped_until, rings->taken);
  if (is_cut) rings->taken = dropped_until;
  uint32_t taken = rings->taken;
  bool is_dry = rings->written - taken < period, is_end = is_cut || !rings->is_playing;
  if ((is_cut || is_dry) && !rings->in_gap && begin_gap(rings) && !is_end) rings->underruns++;
  if (is_dry) return make_up(rings, samples, is_end);
  for (uint32_t i = 0; i < period; i++) samples[i] = rings->playback[(taken + i) & MASK];
  rings->taken = taken + period;
  pass(rings, samples);
  return true;
}

bool keyup_rings_want_script(KeyupRings *rings) {
  uint32_t period = (uint32_t)rings->period;
  if (rings->is_playing && keyup_rings_queued(rings) < period) return true;
  return keyup_rings_is_capturing(rings) && keyup_rings_unread(rings) >= BLOCK_PERIODS * period;
}
