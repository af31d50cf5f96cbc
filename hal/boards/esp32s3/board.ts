// Any ESP32-S3 module, with an INMP441 microphone and a MAX98357A amplifier on buses of their own.
import Analog from "embedded:io/analog";
import Digital from "embedded:io/digital";
import { esp32Parts } from "../../esp32/parts.js";
import { pinButton } from "../../esp32/pin-button.js";
import { rgbLed } from "../../esp32/rgb-led.js";
import { AnalogBattery } from "../../moddable/analog-battery.js";
import { Led } from "../../moddable/led.js";
import { powerOn } from "../../power-on.js";

/** The BOOT button and the RGB LED are the module's own. The gauge is on ADC1, since Wi-Fi uses ADC2. */
const PINS = Object.freeze({ ptt: 1, led: 2, up: 8, down: 9, gauge: 10, boot: 0, rgbLed: 48 });

export default function main(): void {
  powerOn((clock, provisioning) => ({
    // Both chips go into standby by themselves when their clock stops.
    ...esp32Parts(clock, provisioning, { stopsBus: true }),
    buttons: {
      ptt: pinButton(PINS.ptt),
      up: pinButton(PINS.up),
      down: pinButton(PINS.down),
      cycle: pinButton(PINS.boot),
    },
    indicator: new Led(
      new Digital({ pin: PINS.led, mode: Digital.Output }),
      clock,
      rgbLed(PINS.rgbLed),
    ),
    // A pin with nothing on it can read as anything.
    battery: provisioning.batteryGauge
      ? new AnalogBattery(new Analog({ pin: PINS.gauge }))
      : undefined,
  }));
}
