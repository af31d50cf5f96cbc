/*
 * The two rings between the script and whatever keeps the audio clock, in portable C11. rings.ts is
 * their bit-exact twin, and says what each function does.
 *
 * The script's task and the bus's task may run at once, and neither ever waits for the other: each
 * field is written by one of them alone. The counts run on for ever, and are compared across a wrap.
 */
#ifndef KEYUP_RINGS_H
#define KEYUP_RINGS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum {
  KEYUP_PERIOD_MS = 5,
  /* A period of wideband. */
  KEYUP_MAX_PERIOD = 80,
  KEYUP_RING_SAMPLES = 2048,
  KEYUP_HISTORY_PERIODS = 5,
};

typedef struct {
  /* Samples in a period, at the port's rate. */
  int32_t period;

  /* The script writes these. `capture_switches` is odd while the microphone is open. */
  _Atomic uint32_t capture_switches, read, written, dropped_until;
  _Atomic bool is_playing;
  int16_t playback[KEYUP_RING_SAMPLES];

  /* The bus writes these. */
  _Atomic uint32_t captured, taken, underruns;
  int16_t capture[KEYUP_RING_SAMPLES];
  uint32_t switches_seen;
  bool in_gap;
  int32_t pitch, level;
  int16_t line[(KEYUP_HISTORY_PERIODS + 1) * KEYUP_MAX_PERIOD];
} KeyupRings;

/* The handset's own. The binding to XS defines it. */
extern KeyupRings keyup_rings;

/* For the script. `open` refuses any rate but 8,000 and 16,000. */
bool keyup_rings_open(KeyupRings *rings, int32_t rate_hz);
void keyup_rings_set_capturing(KeyupRings *rings, bool on);
bool keyup_rings_read(KeyupRings *rings, int16_t *block, uint32_t count);
uint32_t keyup_rings_unread(KeyupRings *rings);
void keyup_rings_set_playing(KeyupRings *rings, bool on);
void keyup_rings_write(KeyupRings *rings, const int16_t *block, uint32_t count);
uint32_t keyup_rings_queued(KeyupRings *rings);

/* For the bus. `capture` and `play` each move one period. */
bool keyup_rings_is_capturing(KeyupRings *rings);
void keyup_rings_capture(KeyupRings *rings, const int16_t *samples);
bool keyup_rings_play(KeyupRings *rings, int16_t *samples);
bool keyup_rings_want_script(KeyupRings *rings);

#endif
