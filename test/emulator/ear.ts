import { until } from "../support/real-sockets.js";
import { amplitudeAt } from "../support/signals.js";

export const PATIENCE_MS = 300_000;
const WINDOW_MS = 40;

/** All that one loudspeaker has played. */
export class Ear {
  samples = [];
  rateHz = 8000;

  add(block) {
    for (const sample of block) this.samples.push(sample);
  }

  /** For how long, from the sample `from` on, this tone was heard with nothing else. */
  toneMs(hz, from = 0) {
    let ms = 0;
    for (let at = from; at + this.#window <= this.samples.length; at += this.#window) {
      if (this.#isTone(hz, at)) ms += WINDOW_MS;
    }
    return ms;
  }

  /** Waits until a tone, or several at once, has been heard for this long. No alert lasts a second. */
  async hears(hz, forMs = 1000) {
    let [at, heardMs] = [this.samples.length, 0];
    const isEnough = () => {
      for (; at + this.#window <= this.samples.length; at += this.#window) {
        if (this.#isTone(hz, at)) heardMs += WINDOW_MS;
      }
      return heardMs >= forMs;
    };
    await until(isEnough, PATIENCE_MS).catch(() => {
      throw new Error(`Heard ${hz} Hz for ${heardMs} ms, not ${forMs}.`);
    });
  }

  get #window() {
    return (WINDOW_MS * this.rateHz) / 1000;
  }

  #isTone(hz, at) {
    const window = this.samples.slice(at, at + this.#window);
    const power = window.reduce((sum, sample) => sum + sample * sample, 0) / window.length;
    const amplitudes = [hz].flat().map((each) => amplitudeAt(window, each, this.rateHz));
    return Math.min(...amplitudes) > 500 && Math.hypot(...amplitudes) ** 2 / 2 > 0.9 * power;
  }
}
