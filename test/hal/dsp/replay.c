/*
 * Runs the DSP calls on standard input. A call is its number and its arguments, as 32-bit integers;
 * an array is its length and then its bytes. Each answer is the result and then every array. Arrays
 * are allocated at their exact size, so that a sanitizer sees any step outside them. One that was
 * left out has the length -1.
 */
#include <stdio.h>
#include <stdlib.h>

#include "keyup-dsp.h"

/* An integer, samples or bytes, in the order of native-dsp.ts. */
static const char *const ARGUMENTS[] = {"isibiis", "ibisiis", "sisiiii", "siiiiii",
                                        "ssisiii", "sii",     "ssii",    "ssii",
                                        "bibii",   "sisii"};

static int32_t n[8];
static void *data[8];
#define S(i) ((KeyupSamples){data[i], n[i]})
#define B(i) ((KeyupBytes){data[i], n[i]})

static int32_t call(int32_t number) {
  switch (number) {
    case 0: return keyup_dsp_encode(n[0], S(1), n[2], B(3), n[4], n[5], S(6));
    case 1: return keyup_dsp_decode(n[0], B(1), n[2], S(3), n[4], n[5], S(6));
    case 2: return keyup_dsp_mix(S(0), n[1], S(2), n[3], n[4], n[5], n[6]);
    case 3: return keyup_dsp_tone(S(0), n[1], n[2], n[3], n[4], n[5], n[6]);
    case 4: return keyup_dsp_play_out(S(0), S(1), n[2], S(3), n[4], n[5], n[6]);
    case 5: return keyup_dsp_shorten(S(0), n[1], n[2]);
    case 6: return keyup_dsp_lengthen(S(0), S(1), n[2], n[3]);
    case 7: return keyup_dsp_level(S(0), S(1), n[2], n[3]);
    case 8: return keyup_dsp_copy_bytes(B(0), n[1], B(2), n[3], n[4]);
    default: return keyup_dsp_copy_samples(S(0), n[1], S(2), n[3], n[4]);
  }
}

static size_t size_of(char kind, int32_t length) { return (size_t)length * (kind == 's' ? 2 : 1); }

int main(void) {
  int32_t number;
  while (fread(&number, 4, 1, stdin) == 1) {
    const char *kinds = ARGUMENTS[number];
    for (int i = 0; kinds[i]; i++) {
      if (fread(&n[i], 4, 1, stdin) != 1) return 1;
      data[i] = NULL;
      if (kinds[i] == 'i' || n[i] < 0) continue;
      size_t size = size_of(kinds[i], n[i]);
      data[i] = malloc(size);
      if (fread(data[i], 1, size, stdin) != size) return 1;
    }
    int32_t result = call(number);
    fwrite(&result, 4, 1, stdout);
    for (int i = 0; kinds[i]; i++) {
      if (data[i] == NULL) continue;
      fwrite(data[i], 1, size_of(kinds[i], n[i]), stdout);
      free(data[i]);
    }
  }
  return 0;
}
