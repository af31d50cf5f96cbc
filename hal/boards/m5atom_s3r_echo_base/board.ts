// The SDK's set-up has opened the screen and the button under it, and powered the codec.
import SMBus from "pins/smbus";
import { esp32Parts } from "../../esp32/parts.js";
import { RelayButton } from "../../moddable/relay-button.js";
import { powerOn } from "../../power-on.js";
import { SMALL } from "../../screen/layout.js";
import { Painter } from "../../screen/painter.js";
import { PocoCanvas } from "../../screen/poco-canvas.js";

declare const button: { readonly a: { read(): 0 | 1; onChanged?(): void } };
declare const backlight: { brightness: number };

const BASE_BUS = Object.freeze({ sda: 38, scl: 39, hz: 100000 });

export default function main(): void {
  powerOn((clock, provisioning) => {
    const ptt = new RelayButton(button.a.read() === 0, "only");
    button.a.onChanged = () => ptt.set(button.a.read() === 0);
    const display = new Painter(new PocoCanvas(), SMALL, clock, provisioning.spelling);
    // The bus never stops: the codec would pop, and its microphone needs a second to come back.
    const parts = esp32Parts(clock, provisioning, { switches: [setAmplifier, setBacklight] });
    setUpCodec();
    return { ...parts, buttons: { ptt }, display };
  });
}

function setBacklight(isOn: boolean): void {
  backlight.brightness = isOn ? 1 : 0;
}

/** It is on pin 0 of the base's PI4IOE5V6408, which the SDK leaves as an input with a pull-up. */
function setAmplifier(isOn: boolean): void {
  const expander = new SMBus({ ...BASE_BUS, address: 0x43 });
  try {
    // The levels, and then which pins are outputs.
    expander.writeByte(0x05, isOn ? 0xff : 0xfe);
    expander.writeByte(0x03, 0x6f);
  } finally {
    expander.close();
  }
}

/** Corrects the SDK's set-up of the ES8311. The I2S clock must be running. */
function setUpCodec(): void {
  const codec = new SMBus({ ...BASE_BUS, address: 0x18 });
  // The master clock is the bit clock times eight, and words are 16 bits in and out.
  codec.writeByte(0x02, 0x18);
  codec.writeByte(0x09, 0x0c);
  codec.writeByte(0x0a, 0x0c);
  // No analogue gain. The SDK's 30 dB, on top of its 38 dB of digital gain, would clip a voice.
  codec.writeByte(0x14, 0x10);
  // Powering up arms the microphone only if there is a clock, and the SDK did it without one.
  codec.writeByte(0x0d, 0x01);
  codec.close();
}
