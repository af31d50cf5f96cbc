// How a handset's flash is divided. All but the second slot is at the same place on every board.
import type { Provisioning } from "../../hal/provisioning.js";
import { PARTITION_BYTES } from "../../src/wire/settings-copy.js";
import { InputError } from "../files/input-error.js";
import { packSettings } from "../fleet/pack-settings.js";
import { flashHolding } from "../sockets/settings-flash.js";

export const SETTINGS_OFFSET = 0x12000;
const FIRST_SLOT_OFFSET = SETTINGS_OFFSET + PARTITION_BYTES;
const MIB = 2 ** 20;

/** The table as ESP-IDF reads it. `nvs` is where the SDK has it, so stored choices stay. */
export function partitionsCsv(flashMib: number): string {
  if (flashMib < 4) throw new InputError(`A handset needs 4 MB of flash, not ${flashMib}.`);
  const slotBytes = (Math.min(flashMib, 8) * MIB - FIRST_SLOT_OFFSET) / 2;
  const rows = [
    ["nvs", "data", "nvs", 0x9000, 0x6000],
    ["phy_init", "data", "phy", 0xf000, 0x1000],
    ["otadata", "data", "ota", 0x10000, 0x2000],
    ["settings", "data", "undefined", SETTINGS_OFFSET, PARTITION_BYTES],
    ["ota_0", "app", "ota_0", FIRST_SLOT_OFFSET, slotBytes],
    ["ota_1", "app", "ota_1", FIRST_SLOT_OFFSET + slotBytes, slotBytes],
  ];
  const cell = (value: string | number): string =>
    typeof value === "number" ? `0x${value.toString(16)}` : value;
  return rows.map((row) => `${row.map(cell).join(", ")},\n`).join("");
}

/** The whole settings partition of a board that has only these. */
export function settingsPartition(provisioning: Provisioning): Uint8Array {
  return flashHolding(packSettings(provisioning)).read(0, PARTITION_BYTES);
}

/** A copy of an image, as the flash of a handset with these settings holds it. */
export function withSettings(image: Uint8Array, provisioning: Provisioning): Buffer {
  const flash = Buffer.from(image);
  flash.set(settingsPartition(provisioning), SETTINGS_OFFSET);
  return flash;
}
