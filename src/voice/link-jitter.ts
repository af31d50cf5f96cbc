import { MAX_PERIOD_SAMPLES } from "../../hal/ports/dsp.js";
import { FRAME_SAMPLES } from "../wire/rtp.js";

/** 160 ms. More than this is a stall, which no buffer should wait for. */
const MAX_JITTER_SAMPLES = 1280;
/** Drift takes the lead down one loudspeaker block at a time, so one must always be to spare. */
const LEAST_MARGIN_SAMPLES = 80;
/** About four seconds of listening, however long ago. */
const RUNS = 8;

/**
 * How uneven the link has been, and so what lead the quickest packets of a stream should have. This
 * outlives the streams, so that a transmission starts with what the last one taught.
 */
export class LinkJitter {
  /** Below this a stream is slowed down. */
  leastLead = 0;
  startLead = 0;
  /** Above this a stream is sped up. */
  mostLead = 0;

  /** The spread of each past run of packets, newest first. */
  readonly #spreads = new Int16Array(RUNS);
  #spread = 0;
  #jitter = 0;

  constructor() {
    this.#setJitter(0);
  }

  /** The quickest and the slowest packet of the present run are this many samples apart. */
  note(spread: number): void {
    if (spread <= this.#spread) return;
    this.#spread = Math.min(spread, MAX_JITTER_SAMPLES);
    if (this.#spread > this.#jitter) this.#setJitter(this.#spread);
  }

  endRun(): void {
    this.#spreads.copyWithin(1, 0);
    this.#spreads[0] = this.#spread;
    // What happened once is soon forgotten, and what happened twice is planned for.
    this.#setJitter(Math.max(this.#spread, this.#recurring()));
    this.#spread = 0;
  }

  /** The widest spread that two runs reached. Neighbours count as one: a burst can span both. */
  #recurring(): number {
    let widestSince = 0;
    let recurring = 0;
    for (let run = 2; run < RUNS; run++) {
      widestSince = Math.max(widestSince, this.#spreads[run - 2] as number);
      recurring = Math.max(recurring, Math.min(widestSince, this.#spreads[run] as number));
    }
    return recurring;
  }

  #setJitter(jitter: number): void {
    this.#jitter = jitter;
    // The worst of a short run is a little short of the worst to come.
    this.leastLead = jitter + Math.max(jitter >> 2, LEAST_MARGIN_SAMPLES);
    this.startLead = Math.max(this.leastLead, FRAME_SAMPLES);
    // The band is wider than one step of time-scaling, or each step would call for its opposite.
    this.mostLead = this.startLead + MAX_PERIOD_SAMPLES + (jitter >> 2);
  }
}
