// Writes the form that src/wire/stored-settings.ts reads. Equal settings give equal bytes.
import type { Provisioning } from "../../hal/provisioning.js";
import { MAX_SETTINGS_BYTES } from "../../src/wire/settings-copy.js";
import {
  LENGTH_BITS,
  LIST_MARK,
  REFERENCE_BYTES,
  ROOT_AT,
  SETTINGS_VERSION,
} from "../../src/wire/stored-settings.js";
import { InputError } from "../files/input-error.js";
import { quote } from "../files/words.js";

/** The keys whose type in the firmware is `List`. All else is read into the heap at power-on. */
const LISTS_IN_FLASH = new Set(["groups", "members", "contacts", "names", "letters", "ascii"]);

export function packSettings(provisioning: Provisioning): Uint8Array {
  const head = Buffer.alloc(ROOT_AT + REFERENCE_BYTES, SETTINGS_VERSION);
  const pieces = [head];
  /** A member of many groups is stored once. */
  const offsets = new Map<string, number>();
  let length = head.length;
  const refuse = (): never => {
    const owner = quote(provisioning.settings?.name ?? "the self-test");
    throw new InputError(
      `The settings of ${owner} do not fit the ${Math.round(MAX_SETTINGS_BYTES / 1024)} KiB that a ` +
        "handset has for them. Off-network groups take the most: about 150 bytes a member.",
    );
  };
  const place = (bytes: Buffer<ArrayBuffer>): number => {
    const key = bytes.toString("latin1");
    const known = offsets.get(key);
    if (known !== undefined) return known;
    offsets.set(key, length);
    pieces.push(bytes);
    length += bytes.length;
    return length > MAX_SETTINGS_BYTES ? refuse() : length - bytes.length;
  };
  const part = (value: unknown): number => {
    const bytes = Buffer.from(JSON.stringify(value, withListsApart));
    if (bytes.length >= 2 ** LENGTH_BITS) refuse();
    return place(bytes) * 2 ** LENGTH_BITS + bytes.length;
  };
  const withListsApart = (key: string, value: unknown): unknown => {
    if (!LISTS_IN_FLASH.has(key) || !Array.isArray(value)) return value;
    const table = Buffer.alloc(REFERENCE_BYTES * value.length);
    for (const [index, item] of value.entries()) {
      table.writeUInt32BE(part(item), REFERENCE_BYTES * index);
    }
    return { [LIST_MARK]: [place(table), value.length] };
  };
  head.writeUInt32BE(part(provisioning), ROOT_AT);
  return new Uint8Array(Buffer.concat(pieces));
}

/** Stored settings with every list read out of flash. */
export function unpacked(stored: Provisioning): Provisioning {
  const read = (key: string, value: unknown): unknown =>
    LISTS_IN_FLASH.has(key) && Symbol.iterator in Object(value) && typeof value === "object"
      ? [...(value as Iterable<unknown>)]
      : value;
  return JSON.parse(JSON.stringify(stored, read));
}
