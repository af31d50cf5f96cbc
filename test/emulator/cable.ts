// The emulator's serial ports. The other end of the second is hal/boards/emulator/xs-cable.c.
import { execFileSync } from "node:child_process";
import { constants, openSync } from "node:fs";
import { Socket } from "node:net";

const MAX_RECORD_BYTES = 254;

/** QEMU writes a byte at a time and drops what does not fit. A pipe holds 64 KB of such; a socket few. */
export function serialPipes(path) {
  execFileSync("mkfifo", [`${path}.in`, `${path}.out`]);
  const [input, output] = ["in", "out"].map((end) => {
    const fd = openSync(`${path}.${end}`, constants.O_RDWR | constants.O_NONBLOCK);
    return new Socket({ fd, readable: end === "out", writable: end === "in" });
  });
  return {
    args: ["-serial", `pipe:${path}`],
    write: (bytes) => input.write(bytes),
    onData: (take) => output.on("data", take),
    close: () => [input, output].map((end) => end.destroy()),
  };
}

/** Calls `onRecord(letter, bytes)`, and returns a function that sends one. */
export function cableOn(pipes, onRecord) {
  let held = Buffer.alloc(0);
  pipes.onData((bytes) => {
    held = Buffer.concat([held, bytes]);
    while (held.length >= 2 && held.length >= 2 + held[1]) {
      const record = held.subarray(0, 2 + held[1]);
      held = held.subarray(record.length);
      onRecord(String.fromCharCode(record[0]), record.subarray(2));
    }
  });
  return (letter, bytes = []) => {
    let at = 0;
    do {
      const piece = bytes.slice(at, at + MAX_RECORD_BYTES);
      pipes.write(Buffer.of(letter.charCodeAt(0), piece.length, ...piece));
      at += MAX_RECORD_BYTES;
    } while (at < bytes.length);
  };
}
