import { closeSync, openSync } from "node:fs";
import type { Clock } from "../../hal/ports/clock.js";
import { PcapWriter } from "../files/pcap.js";
import { Spool } from "../files/spool.js";
import type { Tapped } from "./udp-link.js";

const FLUSH_EVERY_MS = 1000;
const MAX_WAITING_BYTES = 64 << 20;

/**
 * Writes what crosses `links` to a file, which is created at once. A full disk ends the capture,
 * and a slow one leaves gaps in it. Neither holds up the service.
 */
export function startCapture(
  path: string,
  clock: Clock,
  links: readonly Tapped[],
  say: (text: string) => void,
): { close(): Promise<void> } {
  const file = openSync(path, "w");
  const spool = new Spool(file, MAX_WAITING_BYTES, (error) => {
    say(`The capture has stopped: ${error.message}`);
    for (const link of links) link.tap = undefined;
  });
  let isBehind = false;
  // Each piece is whole records, so the file can be read without it.
  const pcap = new PcapWriter((piece) => {
    const wasBehind = isBehind;
    isBehind = !spool.write(piece);
    if (isBehind && !wasBehind && links[0]?.tap)
      say("The capture has a gap: its disk is too slow.");
  });
  for (const link of links) {
    // The date is read each time, since it may be set while the server runs.
    link.tap = (bytes, source, destination) =>
      pcap.add({ atMs: Date.now(), source, destination, bytes });
  }
  const flusher = clock.alarm(() => {
    pcap.flush();
    flusher.set(clock.nowMs() + FLUSH_EVERY_MS);
  });
  flusher.set(0);
  return {
    async close() {
      pcap.flush();
      await spool.emptied();
      closeSync(file);
    },
  };
}
