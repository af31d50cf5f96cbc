// Firmware for the emulated board to fetch.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseImage } from "../../host-sim/files/firmware-image.js";
import { until } from "../support/real-sockets.js";
import { scratch } from "../support/scratch.js";
import { PATIENCE_MS } from "./ear.js";
import { startFleet } from "./fleet.js";

/** The built image as another version, with texts replaced by others as long. */
export function variantOf(image, digit, replacements = {}) {
  const bytes = readFileSync(image);
  const { firmware, version: built } = parseImage(bytes);
  const version = built.replace(/\w{8}$/, digit.repeat(8));
  const checksumAt = firmware.length - 33;
  for (const [old, text] of Object.entries({ [built]: version, ...replacements })) {
    for (let at = firmware.indexOf(old); at >= 0; at = firmware.indexOf(old, at + 1)) {
      for (const byte of Buffer.from(old + text)) firmware[checksumAt] ^= byte;
      firmware.write(text, at);
    }
  }
  createHash("sha256")
    .update(firmware.subarray(0, -32))
    .digest()
    .copy(firmware, checksumAt + 1);
  return { bytes, built, version };
}

/** How many requests for news or pieces the board has sent. */
export const asked = ({ network }) => network.sent.filter(({ bytes }) => bytes[0] === 0x1b).length;

/** A fetch takes longer than any one wait, so this waits for as long as pieces are asked for. */
export async function fetches(board, pieces) {
  for (const end = asked(board) + pieces; asked(board) < end; ) {
    const before = asked(board);
    await until(() => asked(board) > before, PATIENCE_MS);
  }
}

/** Starts a fleet whose server offers this image, and waits for the fetch to begin. */
export async function offering(t, file, { bytes }, options) {
  const folder = scratch(t);
  const rig = await startFleet(t, file, { ...options, serveArgs: ["--updates", folder] });
  writeFileSync(join(folder, "update.bin"), bytes);
  const pieces = Math.floor(parseImage(bytes).firmware.length / 1024);
  const serverLogs = (text) => until(() => rig.serverLog.includes(text), PATIENCE_MS);
  await rig.ana.logs(/update: fetching \d+ bytes of firmware/);
  return { ...rig, pieces, serverLogs };
}
