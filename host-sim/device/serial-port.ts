import { accessSync, constants, existsSync, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { listOf, printable } from "../files/words.js";
import type { Found } from "./toolchain.js";

const USB_SERIAL = /^(ttyACM|ttyUSB|cu\.(usbmodem|usbserial|wchusbserial|SLAB_USBtoUART))/;

/** The port that was asked for, or else the only USB serial port that there is. */
export async function findPort(
  asked: string | undefined,
  devices = "/dev",
): Promise<Found<string>> {
  if (process.platform === "win32") {
    const { SerialPort } = await import("serialport");
    return findComPort(asked, await SerialPort.list());
  }
  if (asked) return usable(asked);
  const names = readdirSync(devices).filter((name) => USB_SERIAL.test(name));
  const only = onlyOne(names.map((name) => join(devices, name)));
  return only.found === undefined ? only : usable(only.found);
}

/** Windows has no files for its ports. One with a vendor is on USB. */
export function findComPort(
  asked: string | undefined,
  ports: readonly { readonly path: string; readonly vendorId?: string }[],
): Found<string> {
  if (!asked) return onlyOne(ports.filter(({ vendorId }) => vendorId).map(({ path }) => path));
  const name = asked.replace(/^\\\\\.\\/, "").toUpperCase();
  const isThere = ports.some(({ path }) => path.toUpperCase() === name);
  return isThere ? { found: name } : notAPort(asked);
}

function onlyOne(ports: readonly string[]): Found<string> {
  if (ports.length > 1) return { missing: `Choose ${listOf(ports, "or")} with --port.` };
  if (ports[0] !== undefined) return { found: ports[0] };
  return { missing: "No board is plugged in. Use a USB cable that carries data, or give --port." };
}

function notAPort(port: string): Found<string> {
  return { missing: `${printable(port)} is not a serial port. Is the board plugged in?` };
}

function usable(port: string): Found<string> {
  if (!existsSync(port) || !statSync(port).isCharacterDevice()) return notAPort(port);
  try {
    accessSync(port, constants.R_OK | constants.W_OK);
    return { found: resolve(port) };
  } catch {
    return {
      missing: `You may not open ${port}. Join the group that owns it (often dialout), and log in again.`,
    };
  }
}
