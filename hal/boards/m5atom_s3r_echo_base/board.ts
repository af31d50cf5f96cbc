// The SDK's set-up has opened the screen and the button under it, and powered the codec.
import SMBus from "pins/smbus";
import { esp32Parts } from "../../esp32/parts.js";
import { RelayButton } from "../../moddable/relay-button.js";
import { powerOn } from "../../power-on.js";
import { SMALL } from "../../screen/layout.js";
import { Painter } from "../../screen/painter.js";
import { PocoCanvas } from "../../screen/poco-canvas.js";

declare const button: { readonly a: { read(): 0 | 1; onChanged?(): void } };

export default function main(): void {
  setUpCodec();
  powerOn((clock, provisioning) => {
    const ptt = new RelayButton(button.a.read() === 0, "only");
    button.a.onChanged = () => ptt.set(button.a.read() === 0);
    const display = new Painter(new PocoCanvas(), SMALL, clock, provisioning.spelling);
    return { ...esp32Parts(clock, provisioning), buttons: { ptt }, display };
  });
}

/** The SDK sets the ES8311 up for 32-bit slots, but its I2S drivers clock 16-bit ones. */
function setUpCodec(): void {
  const codec = new SMBus({ sda: 38, scl: 39, hz: 100000, address: 0x18 });
  // The master clock is the bit clock times eight, and words are 16 bits in and out.
  codec.writeByte(0x02, 0x18);
  codec.writeByte(0x09, 0x0c);
  codec.writeByte(0x0a, 0x0c);
  codec.close();
}
