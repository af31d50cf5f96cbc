import config from "mc/config";
import type { FirmwareSlots } from "../ports/firmware.js";

const slotBytes: () => number = native("xs_keyup_slot_bytes");
const isOnTrial: () => boolean = native("xs_keyup_firmware_is_on_trial");
const keep: () => void = native("xs_keyup_firmware_keep");
const write: FirmwareSlots["write"] = native("xs_keyup_firmware_write");
const install: () => boolean = native("xs_keyup_firmware_install");

export const restart: () => void = native("xs_keyup_restart");

/** Undefined in a build that `keyup image` did not make, which has no label and one slot. */
export function firmwareSlots(): FirmwareSlots | undefined {
  // The label is "Keyup image BOARD VERSION;".
  const [, , board, version] = String(config.keyup).slice(0, -1).split(" ");
  if (board === undefined || version === undefined) return undefined;
  return { board, version, slotBytes: slotBytes(), isOnTrial, keep, write, install };
}
