import { pollTouch } from "../../../hal/boards/m5stack_cores3/ft6336.js";
import type { RegisterDriver } from "../../../hal/moddable/drivers.js";
import type { ButtonName, Buttons } from "../../../hal/ports/buttons.js";
import type { Clock } from "../../../hal/ports/clock.js";
import { KEYS, keysTop, LARGE } from "../../../hal/screen/layout.js";
import { TouchKeys } from "../../../hal/screen/touch-keys.js";

/** The CoreS3's own touch code, on a controller that reports a finger on each part that is down. */
export function virtualTouch(width: number, clock: Clock, down: () => ButtonName[]): Buttons {
  const keys = new TouchKeys(LARGE, width);
  const chip: RegisterDriver = {
    writeUint8: () => undefined,
    readUint8: () => 0,
    readBuffer(_register, bytes) {
      const fingers = down();
      const [x, y] = middleOf(fingers[0], width);
      bytes.set([fingers.length, x >> 8, x, y >> 8, y]);
    },
  };
  pollTouch(chip, keys, clock);
  return keys.buttons;
}

function middleOf(name: ButtonName | undefined, width: number): [x: number, y: number] {
  const key = (KEYS as readonly unknown[]).indexOf(name);
  if (key < 0) return [width / 2, keysTop(LARGE) / 2];
  return [Math.floor(((key + 0.5) * width) / KEYS.length), keysTop(LARGE) + LARGE.keys / 2];
}
