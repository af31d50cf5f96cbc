import type { Clock } from "../../hal/ports/clock.js";
import { pcapFile } from "../files/pcap.js";
import type { UdpLink } from "./udp-link.js";

const FLUSH_EVERY_MS = 1000;

/** Writes what crosses `links` to a file. A full disk ends the capture, not the service. */
export function startCapture(
  path: string,
  clock: Clock,
  links: readonly UdpLink[],
  say: (text: string) => void,
): { close(): void } {
  const pcap = pcapFile(path, Date.now() - clock.nowMs());
  let failed = false;
  const guarded = (write: () => void): void => {
    try {
      write();
    } catch (error) {
      if (!failed) say(`The capture has stopped: ${(error as Error).message}`);
      failed = true;
      for (const link of links) link.tap = undefined;
    }
  };
  for (const link of links) {
    link.tap = (bytes, source, destination) =>
      guarded(() => pcap.add({ atMs: clock.nowMs(), source, destination, bytes }));
  }
  const flusher = clock.alarm(() => {
    guarded(() => pcap.flush());
    flusher.set(clock.nowMs() + FLUSH_EVERY_MS);
  });
  flusher.set(0);
  return { close: () => guarded(() => pcap.close()) };
}
