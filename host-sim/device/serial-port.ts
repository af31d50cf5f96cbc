import { accessSync, constants, existsSync, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { listOf, quote } from "../files/words.js";
import type { Found } from "./toolchain.js";

const USB_SERIAL = /^(ttyACM|ttyUSB|cu\.(usbmodem|usbserial|wchusbserial|SLAB_USBtoUART))/;

/** The port that was asked for, or else the only USB serial port that there is. */
export function findPort(asked: string | undefined, devices = "/dev"): Found<string> {
  if (asked) return usable(asked);
  const ports = readdirSync(devices)
    .filter((name) => USB_SERIAL.test(name))
    .map((name) => join(devices, name));
  if (ports.length > 1) return { missing: `Choose ${listOf(ports, "or")} with --port.` };
  if (ports[0] !== undefined) return usable(ports[0]);
  return { missing: "No board is plugged in. Use a USB cable that carries data, or give --port." };
}

function usable(port: string): Found<string> {
  // The SDK's makefile hands the name to a shell as it stands.
  if (/[^\w@+:./-]/.test(port))
    return { missing: `The SDK cannot use a port named ${quote(port)}.` };
  if (!existsSync(port) || !statSync(port).isCharacterDevice()) {
    return { missing: `${port} is not a serial port. Is the board plugged in?` };
  }
  try {
    accessSync(port, constants.R_OK | constants.W_OK);
    return { found: resolve(port) };
  } catch {
    return {
      missing: `You may not open ${port}. Join the group that owns it (often dialout), and log in again.`,
    };
  }
}
