// What goes where on a board, and in which order. Its stored choices are never touched.
import {
  COPY_BYTES,
  decodeHeader,
  ERASED,
  PARTITION_BYTES,
  SETTINGS_AT,
  type WholeCopy,
  wholeCopies,
} from "../../src/wire/settings-copy.js";
import {
  chipName,
  type FirmwareImage,
  partitionsIn,
  TABLE_BYTES,
  TABLE_OFFSET,
} from "../files/firmware-image.js";
import { InputError } from "../files/input-error.js";
import { MemoryFlash } from "../sockets/memory-flash.js";
import { NODE_CRYPTO } from "../sockets/node-crypto.js";
import { provenCopy } from "../sockets/settings-flash.js";
import type { BoardSpec } from "./boards.js";
import { type Bootloader, withBootloader } from "./bootloader.js";
import type { Cable } from "./cable.js";

export interface WriteOrder {
  readonly board: BoardSpec;
  /** Without one, only the settings are written. */
  readonly image: FirmwareImage | undefined;
  readonly packedSettings: Uint8Array;
}

export interface WriteReport {
  say(line: string): void;
  /** How much of the firmware is written, from 0 to 1. */
  progress(share: number): void;
}

export function writeHandset(cable: Cable, order: WriteOrder, report: WriteReport): Promise<void> {
  return withBootloader(cable, (bootloader) => writeThrough(bootloader, order, report));
}

export async function writeThrough(
  bootloader: Bootloader,
  order: WriteOrder,
  report: WriteReport,
): Promise<void> {
  const { image, packedSettings } = order;
  checkHardware(bootloader, order);
  report.say(`Found an ${bootloader.chip} with ${bootloader.flashMb} MB of flash.`);
  const write = (offset: number, bytes: Uint8Array): Promise<void> =>
    bootloader.write(offset, bytes, () => {});
  const partition = image?.settings.offset ?? (await settingsOffsetOn(bootloader));
  const copies = await copiesOn(bootloader, partition);
  if (image) {
    // The firmware is whole before anything names it, and the bootloader is rewritten last.
    await bootloader.write(image.slot.offset, image.firmware, report.progress);
    await write(image.slotChoice.offset, erased(image.slotChoice.size));
    await write(TABLE_OFFSET, image.table);
    await write(image.bootloaderOffset, image.bootloader);
    report.say(`Wrote and verified the firmware, version ${image.version}.`);
  }
  // The copy that has worked stays until the new one is whole. Then its secrets go.
  const kept = (copies.find(({ proven }) => proven) ?? copies[0])?.start ?? COPY_BYTES;
  const copy = erased(COPY_BYTES);
  copy.set(provenCopy(packedSettings, (copies[0]?.sequence ?? 0) + 1));
  await write(partition + COPY_BYTES - kept, copy);
  await write(partition + kept, erased(COPY_BYTES));
  report.say("Wrote and verified the settings.");
}

function checkHardware({ chip, chipId, flashMb }: Bootloader, { board, image }: WriteOrder): void {
  const refuse = (has: string, needs: string): never => {
    throw new InputError(
      `The board that is plugged in has ${has}, but the ${board.title} has ${needs}. ` +
        "Nothing was written.",
    );
  };
  if (image && image.chipId !== chipId) refuse(`an ${chip}`, `an ${chipName(image.chipId)}`);
  if (!image && (board.chip ?? chip) !== chip) refuse(`an ${chip}`, `an ${board.chip}`);
  const neededMb = image?.flashMb ?? board.flashMb ?? 0;
  if (flashMb === undefined) refuse("flash that does not answer", "flash that does");
  else if (flashMb < neededMb) refuse(`${flashMb} MB of flash`, `${neededMb} MB`);
}

async function settingsOffsetOn(bootloader: Bootloader): Promise<number> {
  const partition = partitionsIn(await bootloader.read(TABLE_OFFSET, TABLE_BYTES)).get("settings");
  if (partition?.size === PARTITION_BYTES) return partition.offset;
  throw new InputError(
    "The firmware on this board has no place for Keyup's settings, so it needs the image too. " +
      "Nothing was written.",
  );
}

/** Reads no more than the headers say is there. */
async function copiesOn(bootloader: Bootloader, partition: number): Promise<WholeCopy[]> {
  const flash = new MemoryFlash(PARTITION_BYTES);
  for (const start of [0, COPY_BYTES]) {
    const header = decodeHeader(NODE_CRYPTO, await bootloader.read(partition + start, SETTINGS_AT));
    if (header) {
      flash.write(start, await bootloader.read(partition + start, SETTINGS_AT + header.length));
    }
  }
  return wholeCopies(NODE_CRYPTO, flash);
}

function erased(length: number): Uint8Array {
  return new Uint8Array(length).fill(ERASED);
}
