import test from "ava";
import { pollTouch } from "../../hal/boards/m5stack_cores3/ft6336.js";
import { LARGE } from "../../hal/screen/layout.js";
import { TouchKeys } from "../../hal/screen/touch-keys.js";
import { Scheduler } from "../../host-sim/simulator/world/scheduler.js";
import { i2cDrivers } from "./doubles/pins.js";

for (const [fault, spoil] of [
  ["does not answer", (chip, isBad) => (chip.failures = isBad ? Infinity : 0)],
  ["reports 15 fingers", (chip, isBad) => (chip[2] = isBad ? 0xff : 1)],
]) {
  test(`PTT outlasts a touch controller that ${fault} for 135 ms, but not for 150`, (t) => {
    const time = new Scheduler();
    const { SMBus, chips } = i2cDrivers([0x38]);
    const keys = new TouchKeys(LARGE, 320);
    const levels = [];
    keys.buttons.ptt.watch(() => levels.push(keys.buttons.ptt.read()));
    chips[0x38].set([1, 0, 160, 0, 100], 2);
    pollTouch(new SMBus({ data: 12, clock: 11, hz: 400000, address: 0x38 }), keys, time);
    const badFor = (ms) => {
      time.advance(60);
      spoil(chips[0x38], true);
      time.advance(ms);
      spoil(chips[0x38], false);
      return [...levels];
    };
    t.deepEqual([15, 135, 135, 150].map(badFor), [[1], [1], [1], [1, 0]]);
  });
}
