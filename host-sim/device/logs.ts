// `keyup logs`. The other end is hal/esp32/log/keyup-log.c.
import { setTimeout as sleep } from "node:timers/promises";
import { SerialPort } from "serialport";
import { InputError } from "../files/input-error.js";
import { printable } from "../files/words.js";
import { findPort } from "./serial-port.js";

const BAUD_RATE = 115200;
/** The handset answers this byte with the heading, and then with all that its log holds. */
const ENQUIRY = Buffer.of(0x05);
const HEADING = "--- Keyup log ---";
const ASK_EVERY_MS = 1000;
const PATIENCE_MS = 3000;
const REOPEN_MS = 300;
/** What comes at another baud rate may have no end of line. */
const MAX_LINE_LENGTH = 1000;

/** Never returns. A board on USB vanishes when it restarts, so its port is opened again. */
export async function logs(asked: string | undefined): Promise<never> {
  const { found: path, missing } = await findPort(asked);
  if (path === undefined) throw new InputError(missing);
  let port = await open(path).catch((error: Error) => {
    const cause = error.message.replace(/^Error:? /, "");
    throw new InputError(`${path} cannot be opened as a serial port: ${printable(cause)}`);
  });
  for (;;) {
    await follow(port);
    console.error(`${path} has gone. Waiting for it to come back; Ctrl-C stops.`);
    port = await reopen(path);
  }
}

function open(path: string): Promise<SerialPort> {
  // DTR and RTS work a board's reset and BOOT pins, so they are left as they are.
  const port = new SerialPort({ path, baudRate: BAUD_RATE, hupcl: false, autoOpen: false });
  return new Promise((resolve, reject) =>
    port.open((error) => (error ? reject(error) : resolve(port))),
  );
}

async function reopen(path: string): Promise<SerialPort> {
  for (;;) {
    await sleep(REOPEN_MS);
    const port = await open(path).catch(() => undefined);
    if (port) return port;
  }
}

/** Prints lines until the port closes. */
async function follow(port: SerialPort): Promise<void> {
  /** Lines that came before the answer, which will repeat them. Printed if none comes. */
  let held: string[] | undefined = [];
  let unfinished = "";
  const stopHolding = (): void => {
    for (const line of held ?? []) console.log(line);
    held = undefined;
  };
  const ask = (): void => void port.write(ENQUIRY);
  const asking = setInterval(ask, ASK_EVERY_MS);
  const patience = setTimeout(() => {
    stopHolding();
    console.error("No answer yet. The board may be in download mode, or hold other firmware.");
  }, PATIENCE_MS);
  const take = (line: string): void => {
    if (line === HEADING) {
      held = undefined;
      clearInterval(asking);
      clearTimeout(patience);
    }
    if (held) held.push(line);
    else console.log(line);
  };
  port.setEncoding("utf8").on("data", (text: string) => {
    const lines = (unfinished + text).split(/[\r\n]+/);
    unfinished = (lines.at(-1) ?? "").length > MAX_LINE_LENGTH ? "" : (lines.pop() ?? "");
    for (const line of lines) if (line !== "") take(printable(line));
  });
  ask();
  await new Promise((resolve) => port.on("close", resolve).on("error", resolve));
  clearInterval(asking);
  clearTimeout(patience);
  stopHolding();
  if (port.isOpen) port.close(() => {});
}
