import type { Screen } from "../../../../hal/ports/display.js";
import type { Loudspeaker } from "../loudspeaker.js";

/** Of a longer transmission the end is kept: two minutes of wideband. */
const MAX_SAMPLES = 120 * 16_000;
/** The last words are still in the handset's buffer when its screen changes. */
const TAIL_MS = 300;

/** Keeps the last transmission that was heard, and plays it again. */
export class Replay {
  readonly #button: HTMLButtonElement;
  #blocks: Int16Array[] = [];
  #samples = 0;
  #talker: string | undefined;
  #keepsUntilMs = 0;
  #stop: (() => void) | undefined;

  constructor(button: HTMLButtonElement, loudspeaker: Loudspeaker) {
    this.#button = button;
    button.addEventListener("click", () => {
      this.#stop?.();
      this.#stop = loudspeaker.playAll(this.#blocks);
    });
  }

  follow({ shows, lines }: Screen): void {
    // A notice may stand above the talker's name, and an overriding talker's above that.
    const talker = shows === "listening" ? (lines.at(-1) ?? "") : undefined;
    if (shows !== "idle") this.#stop?.();
    if (talker === this.#talker) return;
    this.#talker = talker;
    this.#keepsUntilMs = talker === undefined ? performance.now() + TAIL_MS : Infinity;
    this.#button.disabled = talker !== undefined || this.#samples === 0;
    if (talker === undefined) return;
    this.#button.textContent = `Replay ${talker}`;
    this.#blocks = [];
    this.#samples = 0;
  }

  hear(samples: Int16Array): void {
    if (performance.now() > this.#keepsUntilMs) return;
    this.#blocks.push(samples);
    this.#samples += samples.length;
    while (this.#samples > MAX_SAMPLES)
      this.#samples -= (this.#blocks.shift() as Int16Array).length;
  }
}
