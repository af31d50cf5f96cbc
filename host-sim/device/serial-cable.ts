import { realpathSync } from "node:fs";
import { promisify } from "node:util";
import { SerialPort } from "serialport";
import { InputError } from "../files/input-error.js";
import { printable } from "../files/words.js";
import type { Cable } from "./cable.js";

export async function serialCable(path: string): Promise<Cable> {
  let port: SerialPort | undefined;
  const opened = (): SerialPort => {
    if (port?.isOpen) return port;
    throw new Error("the port has closed");
  };
  return {
    usb: await usbOf(path),
    async open(baudRate, onBytes) {
      port = new SerialPort({ path, baudRate, autoOpen: false });
      // A failure also reaches the call that met it.
      port.on("data", onBytes).on("error", () => {});
      await promisify(port.open.bind(port))().catch((error: Error) => {
        const cause = printable(error.message.replace(/^Error:? /, ""));
        throw new InputError(`${path} cannot be opened as a serial port: ${cause}`);
      });
    },
    write: (bytes) => done((callback) => opened().write(Buffer.from(bytes), callback)),
    setLines: (dtr, rts) => done((callback) => opened().set({ dtr, rts }, callback)),
    setBaudRate: (baudRate) => done((callback) => opened().update({ baudRate }, callback)),
    close: () => done((callback) => opened().close(callback)).catch(() => {}),
  };
}

function done(start: (callback: (error?: Error | null) => void) => unknown): Promise<void> {
  return new Promise((resolve, reject) => start((error) => (error ? reject(error) : resolve())));
}

/** A chip's own USB port is reset in another way than one behind an adapter. */
async function usbOf(path: string): Promise<Cable["usb"]> {
  // macOS lists each port by its tty name, and Linux lists none without udev.
  const real = process.platform === "win32" ? path : realpathSync(path).replace("/cu.", "/tty.");
  const ports = await SerialPort.list().catch(() => []);
  const { vendorId, productId } = ports.find((port) => port.path === real) ?? {};
  if (vendorId === undefined || productId === undefined) return {};
  return {
    usbVendorId: Number.parseInt(vendorId, 16),
    usbProductId: Number.parseInt(productId, 16),
  };
}
