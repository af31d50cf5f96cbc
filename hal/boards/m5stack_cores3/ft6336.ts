import type { RegisterDriver } from "../../moddable/drivers.js";
import type { Clock } from "../../ports/clock.js";
import type { TouchKeys } from "../../screen/touch-keys.js";

const THRESHOLD = 0x80;
/** As the SDK sets it for this board. */
const LIGHT_TOUCH = 20;
/** The number of fingers, then x and y of the first, each in the low 12 bits of two bytes. */
const STATUS = 0x02;
const MAX_FINGERS = 2;
export const POLL_MS = 15;
/** A glitch on the bus must not end a transmission, nor a dead controller hold PTT down. */
const MAX_BAD_READS = 10;

/**
 * Reads the touch controller. The SDK's driver looks for a first touch only every 50 ms, which is
 * slow for PTT, and allocates for as long as a finger is down.
 */
export function pollTouch(chip: RegisterDriver, keys: TouchKeys, clock: Clock): void {
  const bytes = new Uint8Array(5);
  const view = new DataView(bytes.buffer);
  let ready = false;
  let badReads = 0;
  /** Undefined if the controller did not answer, or answered nonsense. */
  const readFingers = (): number | undefined => {
    try {
      if (!ready) chip.writeUint8(THRESHOLD, LIGHT_TOUCH);
      ready = true;
      chip.readBuffer(STATUS, bytes);
    } catch {
      return undefined;
    }
    const fingers = view.getUint8(0) & 0x0f;
    return fingers > MAX_FINGERS ? undefined : fingers;
  };
  const poll = (): void => {
    const fingers = readFingers();
    badReads = fingers === undefined ? badReads + 1 : 0;
    if (fingers) keys.touch(view.getUint16(1) & 0x0fff, view.getUint16(3) & 0x0fff);
    else if (fingers === 0 || badReads >= MAX_BAD_READS) keys.lift();
    alarm.set(clock.nowMs() + POLL_MS);
  };
  const alarm = clock.alarm(poll);
  poll();
}
