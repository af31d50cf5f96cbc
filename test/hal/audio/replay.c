/*
 * Makes the calls of rings.test.ts on the C. Each is a number, a count and that many samples, all of
 * 16 bits. The answer is the result, the samples, and all that can be asked of the rings.
 */
#include <stdio.h>

#include "keyup-rings.h"

KeyupRings keyup_rings;

static void open_near_the_wrap(KeyupRings *rings, int32_t rate_hz) {
  keyup_rings_open(rings, rate_hz);
  rings->read = rings->captured = UINT32_MAX - 3000;
  rings->written = rings->taken = rings->dropped_until = UINT32_MAX - 3000;
}

static int16_t call(KeyupRings *rings, int number, int16_t *samples, uint32_t count) {
  switch (number) {
    case 0: open_near_the_wrap(rings, samples[0]); return 0;
    case 1: keyup_rings_set_capturing(rings, samples[0]); return 0;
    case 2: keyup_rings_set_playing(rings, samples[0]); return 0;
    case 3: return keyup_rings_read(rings, samples, count);
    case 4: keyup_rings_write(rings, samples, count); return 0;
    case 5: keyup_rings_capture(rings, samples); return 0;
    default: return keyup_rings_play(rings, samples);
  }
}

int main(void) {
  KeyupRings *rings = &keyup_rings;
  for (int16_t head[2], samples[320]; fread(head, 2, 2, stdin) == 2;) {
    const size_t count = fread(samples, 2, (size_t)head[1], stdin);
    const int16_t result = call(rings, head[0], samples, (uint32_t)count);
    const int16_t state[] = {result, (int16_t)keyup_rings_unread(rings),
                             (int16_t)keyup_rings_queued(rings), (int16_t)rings->underruns,
                             keyup_rings_want_script(rings)};
    fwrite(samples, 2, count, stdout);
    fwrite(state, sizeof state, 1, stdout);
  }
}
