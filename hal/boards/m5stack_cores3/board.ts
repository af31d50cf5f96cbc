// The SDK's set-up has powered the board, and opened the screen, the amplifier and the microphone.
import SMBus from "embedded:io/smbus";
import { DEVICE_RATE_HZ } from "../../audio-buffering.js";
import { esp32Parts } from "../../esp32/parts.js";
import { powerOn } from "../../power-on.js";
import { LARGE } from "../../screen/layout.js";
import { Painter } from "../../screen/painter.js";
import { PocoCanvas } from "../../screen/poco-canvas.js";
import { TouchKeys } from "../../screen/touch-keys.js";
import { setAmplifier, setMicrophone } from "./audio-chips.js";
import { pollTouch } from "./ft6336.js";

declare const amp: { sampleRate: number };

export default function main(): void {
  // The SDK has a wrapper that tells the amplifier the rate, but its manifest links the bare driver.
  amp.sampleRate = DEVICE_RATE_HZ;
  powerOn((clock, provisioning) => {
    const canvas = new PocoCanvas();
    const keys = new TouchKeys(LARGE, canvas.width);
    pollTouch(new SMBus({ data: 12, clock: 11, hz: 400000, address: 0x38 }), keys, clock);
    const setBacklight = (isOn: boolean): void => globalThis.axp2101?.setBacklight(isOn);
    const switches = [setAmplifier, setMicrophone, setBacklight];
    return {
      ...esp32Parts(clock, provisioning, { stopsBus: true, switches }),
      buttons: keys.buttons,
      display: new Painter(canvas, LARGE, clock, provisioning.spelling),
      battery: globalThis.axp2101,
    };
  });
}
