/* Binds the rings to XS. Nothing here allocates, so no array moves while it is in use. */
#include "xsmc.h"

#include "keyup-rings.h"
#include "xs-samples.h"

KeyupRings keyup_rings;

void xs_keyup_rings_open(xsMachine *the) {
  if (!keyup_rings_open(&keyup_rings, xsmcToInteger(xsArg(0)))) xsRangeError("no such sample rate");
}

void xs_keyup_rings_set_capturing(xsMachine *the) {
  keyup_rings_set_capturing(&keyup_rings, xsmcTest(xsArg(0)));
}

void xs_keyup_rings_read(xsMachine *the) {
  const KeyupSamples block = samples_of(the, 0);
  xsmcSetBoolean(xsResult, keyup_rings_read(&keyup_rings, block.data, (uint32_t)block.length));
}

void xs_keyup_rings_unread(xsMachine *the) {
  xsmcSetInteger(xsResult, (xsIntegerValue)keyup_rings_unread(&keyup_rings));
}

void xs_keyup_rings_set_playing(xsMachine *the) {
  keyup_rings_set_playing(&keyup_rings, xsmcTest(xsArg(0)));
}

void xs_keyup_rings_write(xsMachine *the) {
  const xsIntegerValue count = xsmcToInteger(xsArg(1));
  const KeyupSamples block = samples_of(the, 0);
  if (count < 0 || count > block.length) xsRangeError("no such count");
  keyup_rings_write(&keyup_rings, block.data, (uint32_t)count);
  xsmcSetUndefined(xsResult);
}

void xs_keyup_rings_queued(xsMachine *the) {
  xsmcSetInteger(xsResult, (xsIntegerValue)keyup_rings_queued(&keyup_rings));
}

void xs_keyup_rings_underruns(xsMachine *the) {
  xsmcSetInteger(xsResult, (xsIntegerValue)keyup_rings.underruns);
}

void xs_keyup_rings_exchange(xsMachine *the) {
  const KeyupSamples period = samples_of(the, 0);
  if (period.length != keyup_rings.period) xsRangeError("not a period");
  keyup_rings_capture(&keyup_rings, period.data);
  keyup_rings_play(&keyup_rings, period.data);
  xsmcSetBoolean(xsResult, keyup_rings_want_script(&keyup_rings));
}
