/* Binds the DSP's C to XS. Nothing here allocates, so no array moves while it is in use. */
#include "xsmc.h"

#include "keyup-dsp.h"
#include "xs-samples.h"

#define INTEGER(index) xsmcToInteger(xsArg(index))
#define SAMPLES(index) samples_of(the, index)
#define BYTES(index) bytes_of(the, index)
#define IS_GIVEN(index) (xsmcArgc > index && xsmcTypeOf(xsArg(index)) != xsUndefinedType)
#define CODER(index) (IS_GIVEN(index) ? SAMPLES(index) : (KeyupSamples){NULL, 0})
#define RATE(index) (IS_GIVEN(index) ? INTEGER(index) : 8000)

static KeyupBytes bytes_of(xsMachine *the, int index) {
  void *data;
  xsUnsignedValue length;
  xsmcGetBufferWritable(xsArg(index), &data, &length);
  return (KeyupBytes){data, (int32_t)length};
}

static void answer(xsMachine *the, int32_t result) {
  if (result == KEYUP_DSP_RANGE) xsRangeError("a DSP argument is out of range");
  xsmcSetInteger(xsResult, result);
}

void xs_keyup_encode(xsMachine *the) {
  answer(the, keyup_dsp_encode(INTEGER(0), SAMPLES(1), INTEGER(2), BYTES(3), INTEGER(4), INTEGER(5),
                               CODER(6)));
}

void xs_keyup_decode(xsMachine *the) {
  answer(the, keyup_dsp_decode(INTEGER(0), BYTES(1), INTEGER(2), SAMPLES(3), INTEGER(4), INTEGER(5),
                               CODER(6)));
}

void xs_keyup_level(xsMachine *the) {
  answer(the, keyup_dsp_level(SAMPLES(0), SAMPLES(1), INTEGER(2), INTEGER(3)));
}

void xs_keyup_copy_bytes(xsMachine *the) {
  answer(the, keyup_dsp_copy_bytes(BYTES(0), INTEGER(1), BYTES(2), INTEGER(3), INTEGER(4)));
}

void xs_keyup_copy_samples(xsMachine *the) {
  answer(the, keyup_dsp_copy_samples(SAMPLES(0), INTEGER(1), SAMPLES(2), INTEGER(3), INTEGER(4)));
}

void xs_keyup_mix(xsMachine *the) {
  answer(the, keyup_dsp_mix(SAMPLES(0), INTEGER(1), SAMPLES(2), INTEGER(3), INTEGER(4), INTEGER(5),
                            INTEGER(6)));
}

void xs_keyup_tone(xsMachine *the) {
  answer(the, keyup_dsp_tone(SAMPLES(0), INTEGER(1), INTEGER(2), INTEGER(3), INTEGER(4), INTEGER(5),
                             INTEGER(6)));
}

void xs_keyup_play_out(xsMachine *the) {
  answer(the, keyup_dsp_play_out(SAMPLES(0), SAMPLES(1), INTEGER(2), SAMPLES(3), INTEGER(4),
                                 INTEGER(5), RATE(6)));
}

void xs_keyup_shorten(xsMachine *the) {
  answer(the, keyup_dsp_shorten(SAMPLES(0), INTEGER(1), RATE(2)));
}

void xs_keyup_lengthen(xsMachine *the) {
  answer(the, keyup_dsp_lengthen(SAMPLES(0), SAMPLES(1), INTEGER(2), RATE(3)));
}
