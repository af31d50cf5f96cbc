// The file that `keyup image` writes: flash from address 0, with a bootloader, a partition table and
// the firmware in the first slot. The formats are ESP-IDF's.
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { InputError } from "./input-error.js";
import { printable } from "./words.js";

export const TABLE_OFFSET = 0x8000;
export const TABLE_BYTES = 0xc00;
const TABLE_ENTRY_BYTES = 32;
const TABLE_MAGIC = 0x50aa;
/** The ESP32-S3 starts from the first, and the ESP32 from the second. */
const BOOTLOADER_OFFSETS = [0, 0x1000];
export const MAX_IMAGE_BYTES = 32 * 2 ** 20;

const PROGRAM_MAGIC = 0xe9;
const PROGRAM_HEADER_BYTES = 24;
const AT = { segments: 1, flashSize: 3, chip: 12, hasHash: 23 };
const SEGMENT_HEADER_BYTES = 8;
const HASH_BYTES = 32;
const CHIPS: Readonly<Record<number, string>> = { 0: "ESP32", 2: "ESP32-S2", 9: "ESP32-S3" };
const LABEL = /Keyup image (\S{1,64}) ([\w.+-]{1,48});/;

export interface Region {
  readonly offset: number;
  readonly size: number;
}

export interface FirmwareImage {
  readonly board: string;
  readonly version: string;
  readonly chipId: number;
  readonly flashMb: number;
  readonly bootloaderOffset: number;
  readonly bootloader: Buffer;
  readonly table: Buffer;
  /** What a slot holds. */
  readonly firmware: Buffer;
  readonly slot: Region;
  /** Where the bootloader notes which slot to start. */
  readonly slotChoice: Region;
  readonly settings: Region;
}

/** A string in the firmware, by which the firmware and the desktop both know what it is. */
export function labelOf(board: string, version: string): string {
  return `Keyup image ${board} ${version};`;
}

export function chipName(chipId: number): string {
  return CHIPS[chipId] ?? `chip ${chipId}`;
}

export function readImage(path: string): FirmwareImage {
  const stats = statSync(path);
  const image =
    stats.isFile() && stats.size <= MAX_IMAGE_BYTES
      ? parseImage(readFileSync(path))
      : "it is not a file of at most 32 MB";
  if (typeof image !== "string") return image;
  throw new InputError(`${printable(path)} is not an image from keyup image: ${image}.`);
}

/** The image, or what is wrong with it. */
export function parseImage(bytes: Buffer): FirmwareImage | string {
  const table = bytes.subarray(TABLE_OFFSET, TABLE_OFFSET + TABLE_BYTES);
  const partitions = partitionsIn(table);
  if (partitions.size === 0) return "it has no partition table";
  const [slot, slotChoice, settings] = ["ota_0", "otadata", "settings"].map((name) =>
    partitions.get(name),
  );
  if (!slot || !slotChoice || !settings) return "its partitions are not Keyup's";
  const bootloaderOffset = BOOTLOADER_OFFSETS.find((at) => bytes[at] === PROGRAM_MAGIC) ?? 0;
  const bootloader = programIn(bytes.subarray(bootloaderOffset, TABLE_OFFSET));
  if (!bootloader) return "its bootloader is damaged";
  const flashMb = 2 ** (bootloader.readUInt8(AT.flashSize) >> 4);
  if (!isSoundTable(table, [...partitions.values()], flashMb)) {
    return "its partition table is damaged";
  }
  const firmware = programIn(bytes.subarray(slot.offset, slot.offset + slot.size));
  if (!firmware) return "its firmware is damaged or cut short";
  const [, board, version] = LABEL.exec(firmware.toString("latin1")) ?? [];
  if (!board || !version) return "its firmware is not Keyup's";
  const chipId = firmware.readUInt16LE(AT.chip);
  const parts = { bootloaderOffset, bootloader, table, firmware, slot, slotChoice, settings };
  return { board, version, chipId, flashMb, ...parts };
}

export function partitionsIn(table: Buffer): Map<string, Region> {
  const partitions = new Map<string, Region>();
  for (let at = 0; at + TABLE_ENTRY_BYTES <= table.length; at += TABLE_ENTRY_BYTES) {
    if (table.readUInt16LE(at) !== TABLE_MAGIC) break;
    const name = table.toString("latin1", at + 12, at + 28).replace(/\0.*/s, "");
    partitions.set(name, { offset: table.readUInt32LE(at + 4), size: table.readUInt32LE(at + 8) });
  }
  return partitions;
}

/** The partitions follow each other within the flash, and the table's MD5 is right if it has one. */
function isSoundTable(table: Buffer, regions: readonly Region[], flashMb: number): boolean {
  let end = TABLE_OFFSET + TABLE_BYTES;
  for (const { offset, size } of regions) {
    if (offset < end) return false;
    end = offset + size;
  }
  const entries = table.subarray(0, regions.length * TABLE_ENTRY_BYTES);
  const last = table.subarray(entries.length, entries.length + TABLE_ENTRY_BYTES);
  const hasSum = last[0] !== 0xff;
  const sum = createHash("md5").update(entries).digest();
  return end <= flashMb * 2 ** 20 && (!hasSum || sum.equals(last.subarray(16)));
}

/** The program at the start of `bytes`, if it is whole by its own SHA-256. */
function programIn(bytes: Buffer): Buffer | undefined {
  if (bytes[0] !== PROGRAM_MAGIC || bytes[AT.hasHash] !== 1) return undefined;
  let end = PROGRAM_HEADER_BYTES;
  for (let left = bytes.readUInt8(AT.segments); left > 0; left--) {
    if (end + SEGMENT_HEADER_BYTES > bytes.length) return undefined;
    end += SEGMENT_HEADER_BYTES + bytes.readUInt32LE(end + 4);
  }
  // Padding and one byte of checksum bring it to a multiple of 16.
  end += 16 - (end % 16);
  const hash = createHash("sha256").update(bytes.subarray(0, end)).digest();
  return hash.equals(bytes.subarray(end, end + HASH_BYTES))
    ? bytes.subarray(0, end + HASH_BYTES)
    : undefined;
}
