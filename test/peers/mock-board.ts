// esp32-mock-bootloader on a pseudo-terminal, and esptool to read and write its flash.
import { execFile, spawn } from "node:child_process";
import { closeSync, constants, existsSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { scratch } from "../support/scratch.js";

export const MOCK_PROGRAMS = ["esp32-mock-bootloader", "esptool"];
/** The mock gives up a read that is not acknowledged within 50 ms, as on a busy machine. */
const READ_TRIES = 10;

export async function mockBoard(t) {
  const folder = scratch(t);
  const [portFile, file] = ["port", "flash.bin"].map((name) => join(folder, name));
  // Without the last flag the mock forgets its state 3 s after the first write has ended.
  const args = ["--pty", "--chip", "esp32s3", "--port-file", portFile, "--exit-on-disconnect"];
  const env = { ...process.env, TMPDIR: folder };
  const mock = spawn("esp32-mock-bootloader", ["run", ...args], { env, stdio: "ignore" });
  t.teardown(() => mock.kill());
  while (!existsSync(portFile) || readFileSync(portFile).length === 0) await sleep(50);
  const port = readFileSync(portFile, "utf8").trim();
  // While this is open the mock sees no disconnection, so one program can follow another.
  const held = openSync(port, constants.O_RDWR | constants.O_NOCTTY);
  t.teardown(() => closeSync(held));
  const noResets = ["--before", "no-reset", "--after", "no-reset-stub"];
  const esptool = (...command) =>
    promisify(execFile)("esptool", ["-p", port, ...noResets, ...command]);
  const read = (offset, tries = READ_TRIES) =>
    esptool("read-flash", `${offset}`, "2048", file).then(
      () => readFileSync(file),
      (error) => (tries > 1 ? read(offset, tries - 1) : Promise.reject(error)),
    );
  /** Rejects unless the flash starts with exactly these bytes. */
  async function holds(bytes) {
    writeFileSync(file, bytes);
    await esptool("verify-flash", "0", file);
    return bytes;
  }
  return {
    port,
    holds,
    /** Gives the flash, which must be `image` with nothing added but one copy of the settings. */
    async holdsWithCopy(image, copy) {
      const offset = 0x12000 + copy * 0x17000;
      const flash = Buffer.from(image);
      flash.set(await read(offset), offset);
      return holds(flash);
    },
    unplug: () => mock.kill("SIGKILL"),
    async write(offset, bytes) {
      writeFileSync(file, bytes);
      await esptool("write-flash", `${offset}`, file);
    },
  };
}
