import type { LinkJitter } from "./link-jitter.js";

/** Half a second of the usual packets. */
const RUN_PACKETS = 25;
const FAR = 0x100000;
/** This many packets in a row, whose leads are this near the first's, are coming evenly. */
const EVEN_PACKETS = 10;
const EVEN_WITHIN_MS = 10;

/**
 * How many samples ahead of the loudspeaker a stream's packets arrive. It is judged over short
 * runs, so that drift or a new route moves the lead and is not taken for jitter.
 */
export class Lead {
  /** Of the quickest packet in this run and the two before it. */
  best = 0;

  readonly #link: LinkJitter;
  #previous = 0;
  /** A lead that has just come twice, and so would change nothing if it came again. */
  #unremarkable = FAR;
  #lastRunBest = -FAR;
  #runBest = -FAR;
  #runWorst = FAR;
  #runPackets = 0;
  readonly #evenWithin: number;
  #evenLead = 0;
  #evenPackets = 0;
  /** No run has ended since the stream began. */
  #isFirstRun = false;

  constructor(link: LinkJitter) {
    this.#link = link;
    this.#evenWithin = EVEN_WITHIN_MS * link.samplesPerMs;
  }

  /** Leads from before this cannot be compared with those to come. */
  restart(lead: number): void {
    this.best = this.#previous = lead;
    this.#lastRunBest = this.#runBest = -FAR;
    this.#runWorst = FAR;
    this.#runPackets = this.#evenPackets = 0;
    this.#isFirstRun = true;
    this.#unremarkable = FAR;
  }

  measure(lead: number): void {
    if (lead !== this.#unremarkable) this.#note(lead);
    if (++this.#runPackets === RUN_PACKETS) this.#endRun();
  }

  #note(lead: number): void {
    // A packet counts as quick only once another follows: the last one is padded, and leaves early.
    const quick = this.#previous;
    this.#previous = lead;
    if (quick > this.#runBest || lead < this.#runWorst) {
      this.best = Math.max(this.best, quick);
      this.#runBest = Math.max(this.#runBest, quick);
      this.#runWorst = Math.min(this.#runWorst, lead);
      this.#link.note(this.#runBest - this.#runWorst);
    }
    if (Math.abs(lead - this.#evenLead) > this.#evenWithin) {
      this.#link.noteGap(quick - lead);
      this.#evenLead = lead;
      this.#evenPackets = 0;
    }
    const repeats = lead === quick && this.#evenPackets >= EVEN_PACKETS;
    this.#unremarkable = repeats ? lead : FAR;
    if (++this.#evenPackets === EVEN_PACKETS && this.#link.settle(this.#isFirstRun)) {
      this.#runWorst = FAR;
    }
  }

  #endRun(): void {
    this.#isFirstRun = false;
    this.#unremarkable = FAR;
    this.#link.endRun();
    this.best = Math.max(this.#lastRunBest, this.#runBest);
    this.#lastRunBest = this.#runBest;
    this.#runBest = -FAR;
    this.#runWorst = FAR;
    this.#runPackets = 0;
  }

  /** The delay has been changed on purpose. */
  shift(by: number): void {
    this.#unremarkable = FAR;
    this.best += by;
    this.#evenLead += by;
    this.#previous += by;
    this.#lastRunBest += by;
    this.#runBest += by;
    this.#runWorst += by;
  }
}
