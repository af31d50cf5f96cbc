// A board in download mode, by way of esptool-js.
import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { ESPLoader, ESPRESSIF_VID, type FlashSizeValues, Transport } from "esptool-js";
import { InputError } from "../files/input-error.js";
import { printable } from "../files/words.js";
import { type Cable, WebSerialCable } from "./cable.js";

const ROM_BAUD_RATE = 115_200;
/** What every adapter manages. A chip's own USB port pays no heed to the rate. */
const FAST_BAUD_RATE = 460_800;
const READ_TIMEOUT_MS = 5000;
const LAST_PACKET_MS = 200;
const RESET_MS = 100;
const SILENT = { clean() {}, write() {}, writeLine() {} };

export interface Bootloader {
  /** Such as ESP32-S3. */
  readonly chip: string;
  readonly chipId: number | undefined;
  /** Undefined if the flash does not say. */
  readonly flashMb: number | undefined;
  read(offset: number, length: number): Promise<Buffer>;
  /** Erases, writes, and compares the board's MD5 of what it holds with ours. */
  write(offset: number, bytes: Uint8Array, onProgress: (share: number) => void): Promise<void>;
}

/** Puts the board in download mode for `use`, and then starts its firmware. */
export async function withBootloader(
  cable: Cable,
  use: (bootloader: Bootloader) => Promise<void>,
): Promise<void> {
  const port = new WebSerialCable(cable);
  const transport = new Transport(port);
  // It would print on the console even with tracing off.
  transport.trace = () => {};
  const baudrate = cable.usb.usbVendorId === ESPRESSIF_VID ? ROM_BAUD_RATE : FAST_BAUD_RATE;
  const loader = new ESPLoader({ transport, baudrate, terminal: SILENT });
  loader.FLASH_READ_TIMEOUT = READ_TIMEOUT_MS;
  try {
    await use(await connect(loader));
  } finally {
    // The library's own reset lets the pin go without ever pulling it.
    await port.setSignals({ dataTerminalReady: false, requestToSend: true });
    await sleep(RESET_MS);
    await port.setSignals({ requestToSend: false });
    await port.close();
  }
}

async function connect(loader: ESPLoader): Promise<Bootloader> {
  const size = await explained(
    "The board did not answer",
    "Put it in download mode and try again: on an M5 board hold reset until the LED lights, and " +
      "on others hold BOOT while you press reset.",
    () => loader.main().then(() => loader.detectFlashSize()),
  );
  return {
    chip: loader.chip.CHIP_NAME,
    chipId: loader.chip.IMAGE_CHIP_ID,
    flashMb: size ? loader.flashSizeBytes(size as FlashSizeValues) / 2 ** 20 : undefined,
    read: (offset, length) =>
      explained("Reading the board failed", "Nothing was written.", async () => {
        const bytes = Buffer.from(await loader.readFlash(offset, length));
        // The board ends with a packet that the library leaves unread.
        await loader.transport.read(LAST_PACKET_MS).catch(() => {});
        const sum = await loader.flashMd5sum(offset, length);
        if (sum !== md5(bytes)) throw new Error("what came was damaged");
        return bytes;
      }),
    write: (address, data, onProgress) =>
      explained("Flashing failed", "Check the cable, and flash the board again.", () =>
        loader.writeFlash({
          ...{ flashMode: "keep", flashFreq: "keep", flashSize: "keep" },
          fileArray: [{ address, data }],
          eraseAll: false,
          compress: true,
          calculateMD5Hash: md5,
          reportProgress: (_file, written, total) => onProgress(written / total),
        }),
      ),
  };
}

async function explained<Result>(
  what: string,
  advice: string,
  act: () => Promise<Result>,
): Promise<Result> {
  try {
    return await act();
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = printable((error as Error).message).replace(/[.!]$/, "");
    throw new InputError(`${what} (${cause}). ${advice}`);
  }
}

function md5(bytes: Uint8Array): string {
  return createHash("md5").update(bytes).digest("hex");
}
