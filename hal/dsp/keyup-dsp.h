/*
 * The DSP port in portable C99. hal/ports/dsp.ts says what each function does, and the arguments
 * here are in the same order. Nothing allocates, and no state lives outside the caller's arrays.
 *
 * Every function checks its arguments against the lengths that it is given. If one is out of range
 * it changes nothing and returns KEYUP_DSP_RANGE. Otherwise it returns its result, or 0.
 */
#ifndef KEYUP_DSP_H
#define KEYUP_DSP_H

#include <stdint.h>

#define KEYUP_DSP_RANGE (-1)

/* `length` counts samples, not bytes. */
typedef struct {
  int16_t *data;
  int32_t length;
} KeyupSamples;

typedef struct {
  uint8_t *data;
  int32_t length;
} KeyupBytes;

/* A `state` whose data is NULL is one that was left out. */
int32_t keyup_dsp_encode(int32_t type, KeyupSamples samples, int32_t from, KeyupBytes bytes,
                         int32_t to, int32_t count, KeyupSamples state);
int32_t keyup_dsp_decode(int32_t type, KeyupBytes bytes, int32_t from, KeyupSamples samples,
                         int32_t to, int32_t count, KeyupSamples state);
int32_t keyup_dsp_level(KeyupSamples state, KeyupSamples frame, int32_t count, int32_t rate_hz);
int32_t keyup_dsp_copy_bytes(KeyupBytes source, int32_t from, KeyupBytes target, int32_t to,
                             int32_t count);
int32_t keyup_dsp_copy_samples(KeyupSamples source, int32_t from, KeyupSamples target, int32_t to,
                               int32_t count);
int32_t keyup_dsp_mix(KeyupSamples source, int32_t from, KeyupSamples target, int32_t to,
                      int32_t count, int32_t start_gain, int32_t end_gain);
int32_t keyup_dsp_tone(KeyupSamples target, int32_t to, int32_t count, int32_t hz, int32_t position,
                       int32_t length, int32_t rate_hz);
int32_t keyup_dsp_play_out(KeyupSamples state, KeyupSamples ring, int32_t at, KeyupSamples target,
                           int32_t count, int32_t fade_samples, int32_t rate_hz);
int32_t keyup_dsp_shorten(KeyupSamples ring, int32_t at, int32_t rate_hz);
int32_t keyup_dsp_lengthen(KeyupSamples state, KeyupSamples ring, int32_t at, int32_t rate_hz);

#endif
