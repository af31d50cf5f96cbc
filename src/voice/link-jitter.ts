import { MAX_PERIOD_SAMPLES } from "../../hal/ports/dsp.js";
import { FRAME_SAMPLES } from "../wire/rtp.js";

/** 160 ms. A packet that is later than this met a stall, which no buffer should wait for. */
const MAX_JITTER_SAMPLES = 1280;
/** Ten windows of half a second. Only time spent listening counts. */
const WINDOW_SAMPLES = 4000;
const WINDOWS = 10;

/**
 * How uneven the link has been, and so what lead the jitter buffers should keep. A packet's lead is
 * how many samples ahead of the loudspeaker it arrives; the three figures here are for the quickest
 * packets. This outlives the streams, so that a transmission starts with what the last one taught.
 */
export class LinkJitter {
  /** Below this a stream is slowed down. */
  leastLead = 0;
  startLead = 0;
  /** Above this a stream is sped up. */
  mostLead = 0;

  /** The worst lateness in each past window, newest first. */
  readonly #peaks = new Int16Array(WINDOWS);
  #peak = 0;
  #jitter = 0;
  #windowLeft = WINDOW_SAMPLES;

  constructor() {
    this.#setJitter(0);
  }

  /** A packet came this many samples later than the quickest of its stream would have. */
  note(lateness: number): void {
    if (lateness <= this.#peak) return;
    this.#peak = Math.min(lateness, MAX_JITTER_SAMPLES);
    if (this.#peak > this.#jitter) this.#setJitter(this.#peak);
  }

  listened(samples: number): void {
    this.#windowLeft -= samples;
    if (this.#windowLeft > 0) return;
    this.#windowLeft = WINDOW_SAMPLES;
    this.#peaks.copyWithin(1, 0);
    this.#peaks[0] = this.#peak;
    // What happened once is soon forgotten, and what happened twice is planned for.
    this.#setJitter(Math.max(this.#peak, this.#secondWorst()));
    this.#peak = 0;
  }

  #secondWorst(): number {
    let worst = 0;
    let second = 0;
    for (let window = 0; window < WINDOWS; window++) {
      const peak = this.#peaks[window] as number;
      if (peak > second) second = Math.min(peak, worst);
      if (peak > worst) worst = peak;
    }
    return second;
  }

  #setJitter(jitter: number): void {
    this.#jitter = jitter;
    // The worst seen is a little short of the worst to come.
    this.leastLead = jitter + (jitter >> 2) + 16;
    this.startLead = Math.max(this.leastLead, FRAME_SAMPLES);
    // The band is wider than one step of time-scaling, or each step would call for its opposite.
    this.mostLead = this.startLead + MAX_PERIOD_SAMPLES + (jitter >> 2);
  }
}
