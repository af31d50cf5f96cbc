/* Binds the I2S task to XS. */
#include "xsmc.h"

#include "xsHost.h"

#include "keyup-i2s.h"
#include "keyup-rings.h"

static xsMachine *machine;
static xsSlot on_wake;
/* One message at most is on its way, so a stall cannot fill the machine's queue. */
static atomic_bool is_waking;

static void wake(void *context, void *refcon, uint8_t *message, uint16_t length) {
  is_waking = false;
  xsBeginHost(machine);
  xsCallFunction0(xsAccess(on_wake), xsUndefined);
  xsEndHost(machine);
}

void keyup_audio_wake_script(void) {
  if (is_waking || !keyup_rings_want_script(&keyup_rings)) return;
  is_waking = true;
  /* The SDK's other way to post waits while the queue is full. */
  if (modMessagePostToMachineFromISR(machine, wake, NULL) != 0) is_waking = false;
}

static void insist(xsMachine *the, esp_err_t error) {
  if (error != ESP_OK) xsUnknownError("I2S failed: %s", esp_err_to_name(error));
}

void xs_keyup_i2s_start(xsMachine *the) {
  machine = the;
  on_wake = xsArg(0);
  xsRemember(on_wake);
  insist(the, keyup_i2s_start());
}

void xs_keyup_i2s_set_running(xsMachine *the) {
  insist(the, keyup_i2s_set_running(xsmcToBoolean(xsArg(0))));
}

void xs_keyup_i2s_set_amplifier(xsMachine *the) {
  insist(the, keyup_i2s_set_amplifier(xsmcToBoolean(xsArg(0))));
}
