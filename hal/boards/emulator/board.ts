// The test board of `npm run firmware:boot`. QEMU has no I2S and no buttons, so a cable to its
// second serial port stands in for both. All else is the plain board's.
import Timer from "timer";
import { esp32Parts } from "../../esp32/parts.js";
import { RelayButton } from "../../moddable/relay-button.js";
import { powerOn } from "../../power-on.js";

/** Calls back with the buttons that are down, a bit each, and above them a fault to commit. */
const plugIn: (onOrder: (order: number) => void) => void = native("xs_keyup_cable_plug_in");
const FAULTS = Object.freeze([throwOnPurpose, fillHeap, overflowStack, hang, stall]);

export default function main(): void {
  powerOn((clock, provisioning) => {
    const parts = esp32Parts(clock, provisioning);
    const buttons = {
      ptt: new RelayButton(),
      up: new RelayButton(),
      down: new RelayButton(),
      cycle: new RelayButton(),
    };
    plugIn((order) => {
      Object.values(buttons).forEach((button, bit) => void button.set(((order >> bit) & 1) === 1));
      FAULTS[(order >> 4) - 1]?.();
    });
    return { ...parts, buttons };
  });
}

function throwOnPurpose(): void {
  throw new Error("on purpose");
}

function fillHeap(): void {
  for (let list = {}; ; ) list = { list };
}

function overflowStack(): number {
  return 1 + overflowStack();
}

function hang(): void {
  for (;;);
}

function stall(): void {
  Timer.delay(1000);
}
