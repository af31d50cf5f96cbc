/* Between the port's rate and the bus's, a period at a time, in portable C11. */
#ifndef KEYUP_RESAMPLE_H
#define KEYUP_RESAMPLE_H

#include "keyup-rings.h"

enum {
  KEYUP_BUS_HZ = 48000,
  /* A period on the bus. A frame is two samples, the left first. */
  KEYUP_BUS_FRAMES = KEYUP_BUS_HZ * KEYUP_PERIOD_MS / 1000,
  KEYUP_BRANCH_TAPS = 16,
  KEYUP_MAX_TAPS = 6 * KEYUP_BRANCH_TAPS,
};

/* Each holds the end of the last period and then this one, and starts as all zeros. */
typedef struct {
  int16_t line[KEYUP_MAX_TAPS + KEYUP_BUS_FRAMES];
} KeyupDownsampler;

typedef struct {
  int16_t line[KEYUP_BRANCH_TAPS + KEYUP_MAX_PERIOD];
} KeyupUpsampler;

/* `period` is the rings'. Takes the left channel, and multiplies it by `gain`, of at most 256. */
void keyup_downsample(KeyupDownsampler *state, const int16_t *frames, int32_t gain,
                      int16_t *samples, int32_t period);
/* Writes the same to both channels. */
void keyup_upsample(KeyupUpsampler *state, const int16_t *samples, int32_t period, int16_t *frames);

#endif
