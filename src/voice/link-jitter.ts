import { MAX_PERIOD_SAMPLES } from "../../hal/ports/dsp.js";
import { FRAME_MS, TICKS_PER_MS } from "../wire/rtp.js";

/** An access point at DTIM 4 sends a bunch every 410 ms. */
const MAX_JITTER_MS = 420;
/** More than this is waited for only while packets go on coming in bunches. */
const MAX_UNEVEN_MS = 160;
/** Drift takes the lead down one loudspeaker block at a time, so one must always be to spare. */
const LEAST_MARGIN_MS = 10;
const MOST_MARGIN_MS = 40;
/** About four seconds of listening, however long ago. */
const RUNS = 8;
/** Each change of the delay is heard a little, so it is not lowered this soon after a repair. */
const RUNS_AFTER_REPAIR = 6;

/**
 * How uneven the link has been, and so what lead the quickest packets of a stream should have. This
 * outlives the streams, so that a transmission starts with what the last one taught. It counts in
 * samples.
 */
export class LinkJitter {
  /** Below this a stream is slowed down. */
  leastLead = 0;
  startLead = 0;
  /** Above this a stream is sped up. */
  mostLead = 0;
  readonly samplesPerMs: number;

  /** The spread of each past run of packets, newest first. */
  readonly #spreads = new Int16Array(RUNS);
  readonly #slack: number;
  #spread = 0;
  #jitter = 0;
  /** How many wide gaps there have been since packets last came evenly. */
  #gaps = 0;
  #runsToHold = 0;

  /** No lead is less than `slackMs`, with a little to spare. */
  constructor(rateHz: number, slackMs: number) {
    this.samplesPerMs = rateHz / 1000;
    this.#slack = slackMs * this.samplesPerMs;
    this.#setJitter(0);
  }

  /** The quickest and the slowest packet of the present run are this far apart. */
  note(spread: number): void {
    if (spread <= this.#spread) return;
    this.#spread = Math.min(spread, MAX_JITTER_MS * this.samplesPerMs);
    if (this.#spread > this.#jitter) this.#setJitter(this.#spread);
  }

  /** A packet's lead was this much less than that of the one before. */
  noteGap(gap: number): void {
    if (gap > MAX_UNEVEN_MS * this.samplesPerMs) this.#gaps++;
  }

  /** A lost frame has been found in a later packet. */
  noteRepair(): void {
    this.#runsToHold = RUNS_AFTER_REPAIR;
  }

  /** A stream starts. A single gap before it was a stall, and no link that comes in bunches. */
  forgetLoneStall(): void {
    if (this.#gaps < 2) this.#forgetStalls(false);
  }

  endRun(): void {
    this.#spreads.copyWithin(1, 0);
    this.#spreads[0] = this.#spread;
    this.#spread = 0;
    if (this.#runsToHold > 0) this.#runsToHold--;
    if (this.#jitter > 0) this.#review();
  }

  /**
   * Packets are coming evenly, so a wide spread was a stall. With `fromStart`, any spread of the
   * present run was the handset waking up. Returns whether that run's spread has been forgotten.
   */
  settle(fromStart: boolean): boolean {
    this.#gaps = 0;
    return this.#forgetStalls(fromStart);
  }

  #forgetStalls(fromStart: boolean): boolean {
    if (this.#jitter === 0) return false;
    const most = MAX_UNEVEN_MS * this.samplesPerMs;
    const forgets = fromStart || this.#spread > most;
    if (forgets) this.#spread = 0;
    for (let run = 0; run < RUNS; run++) {
      if ((this.#spreads[run] as number) > most) this.#spreads[run] = 0;
    }
    this.#review();
    return forgets;
  }

  /** What happened once is soon forgotten, and what happened twice is planned for. */
  #review(): void {
    const most = MAX_UNEVEN_MS * this.samplesPerMs;
    const held = this.#runsToHold > 0 ? Math.min(this.#jitter, most) : 0;
    this.#setJitter(Math.max(this.#spread, this.#spreads[0] as number, this.#recurring(), held));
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
    const perMs = this.samplesPerMs;
    const leastMargin = LEAST_MARGIN_MS * perMs;
    // The worst of a short run is a little short of the worst to come.
    const margin = Math.min(jitter >> 2, MOST_MARGIN_MS * perMs);
    const least = jitter + Math.max(margin, leastMargin);
    this.#jitter = jitter;
    this.leastLead = Math.max(least, this.#slack + leastMargin / 2);
    this.startLead = Math.max(least, this.#slack + leastMargin, FRAME_MS * perMs);
    // The band is wider than one step of time-scaling, or each step would call for its opposite.
    this.mostLead = this.startLead + (MAX_PERIOD_SAMPLES / TICKS_PER_MS) * perMs + margin;
  }
}
