import type { RelayButton } from "../moddable/relay-button.js";
import type { Clock } from "../ports/clock.js";
import type { Display } from "../ports/display.js";
import type { TouchKeys } from "../screen/touch-keys.js";

/** `config.probe` turns the probe on. */
export interface ProbeOptions {
  /** With this the link is the one that ESP-NOW uses, over UDP to this port on loopback. */
  readonly relayPort?: number;
}

const POLL_MS = 10;
const HEAP_MS = 1000;
/** A block this loud counts as sound. */
const AUDIBLE = 1000;

const listen: () => string | undefined = native("xs_keyup_listen");
const stackPeak: () => number = native("xs_keyup_stack_peak");
export const say: (line: string) => void = native("xs_keyup_say");
export const collectGarbage: () => void = native("xs_keyup_collect");
/** Both count garbage too. */
export const slotsInUse: () => number = native("xs_keyup_slots");
export const chunkBytesInUse: () => number = native("xs_keyup_chunk_bytes");

/**
 * Lets a test or a benchmark work the handset. Lines on standard input are fingers: `down`, `up`,
 * `touch X Y` and `lift`. Each line of standard output is JSON: a screen, the heap, or a crash.
 */
export class Probe {
  #audibleBlocks = 0;

  constructor(clock: Clock, contact: RelayButton, keys: TouchKeys) {
    Object.assign(globalThis, {
      abort: (why: string, error?: Error) =>
        say(JSON.stringify({ crash: `${why} ${error?.stack}` })),
    });
    const poll = clock.alarm(() => {
      poll.set(clock.nowMs() + POLL_MS);
      const [word, x, y] = listen()?.split(" ") ?? [];
      if (word === "down" || word === "up") contact.set(word === "down");
      else if (word === "touch") keys.touch(Number(x), Number(y));
      else if (word === "lift") keys.lift();
    });
    const measure = clock.alarm(() => {
      measure.set(clock.nowMs() + HEAP_MS);
      this.#measure();
    });
    poll.set(0);
    measure.set(0);
  }

  watching(display: Display): Display {
    return {
      show: (screen) => {
        display.show(screen);
        // This is deep inside the firmware's work, where the most is alive.
        this.#measure();
        say(JSON.stringify({ screen }));
      },
    };
  }

  hear(peak: number): void {
    if (peak >= AUDIBLE) this.#audibleBlocks++;
  }

  #measure(): void {
    collectGarbage();
    const heap = { slots: slotsInUse(), chunkBytes: chunkBytesInUse(), stack: stackPeak() };
    say(JSON.stringify({ heap, audibleBlocks: this.#audibleBlocks }));
  }
}
