import { CAPTURE_BLOCK_MS, PERIOD_MS } from "../audio-buffering.js";
import type { SampleRate } from "../ports/audio.js";
import { GapFiller } from "./gap-filler.js";
import type { Rings } from "./ring-audio.js";

/** 128 ms of wideband: two full queues, since one that was dropped stays until the bus next looks. */
const RING_SAMPLES = 2048;
const MASK = RING_SAMPLES - 1;

/**
 * The bit-exact twin of keyup-rings.c, for wherever the C is not compiled in. After the script's
 * methods come those of the bus, which moves a period at a time.
 */
export class PortableRings implements Rings {
  readonly #playback = new Int16Array(RING_SAMPLES);
  readonly #capture = new Int16Array(RING_SAMPLES);
  #period = 0;
  #filler = new GapFiller(0);
  #isCapturing = false;
  #wasSwitched = false;
  #isPlaying = false;
  #underruns = 0;
  // Counts of samples since power-on.
  #captured = 0;
  #read = 0;
  #written = 0;
  #droppedUntil = 0;
  #taken = 0;

  open(rateHz: SampleRate): void {
    if (rateHz !== 8000 && rateHz !== 16000) throw new RangeError("no such sample rate");
    this.#period = (rateHz * PERIOD_MS) / 1000;
    this.#filler = new GapFiller(this.#period);
  }

  setCapturing(on: boolean): void {
    this.#isCapturing = on;
    this.#wasSwitched = true;
    this.#read = this.#captured;
  }

  read(block: Int16Array): boolean {
    if (this.unread() < block.length) return false;
    copyFrom(this.#capture, this.#read, block);
    this.#read += block.length;
    return true;
  }

  unread(): number {
    return this.#captured - this.#read;
  }

  setPlaying(on: boolean): void {
    this.#isPlaying = on;
    if (!on) this.#droppedUntil = this.#written;
  }

  write(block: Int16Array, count: number): void {
    if (!(count >= 0 && count <= block.length)) throw new RangeError("no such count");
    if (count > this.room()) return;
    copyTo(this.#playback, this.#written, block, count);
    this.#written += count;
  }

  queued(): number {
    return this.#written - Math.max(this.#droppedUntil, this.#taken);
  }

  underruns(): number {
    return this.#underruns;
  }

  /** How many more samples can be written. */
  room(): number {
    return RING_SAMPLES - (this.#written - this.#taken);
  }

  isCapturing(): boolean {
    return this.#isCapturing;
  }

  /** Keeps a period if the microphone was open for all of it, and there is room. */
  capture(samples: Int16Array): void {
    const period = this.#period;
    const wasOpenThroughout = this.#isCapturing && !this.#wasSwitched;
    this.#wasSwitched = false;
    if (!wasOpenThroughout || this.unread() + period > RING_SAMPLES) return;
    copyTo(this.#capture, this.#captured, samples, period);
    this.#captured += period;
  }

  /**
   * Writes the next period: what is queued, or what stands in for it. Returns false if the
   * loudspeaker is at rest, and the period is silence.
   */
  play(samples: Int16Array): boolean {
    const filler = this.#filler;
    const isCut = this.#droppedUntil > this.#taken;
    if (isCut) this.#taken = this.#droppedUntil;
    const isDry = this.#written - this.#taken < this.#period;
    const isEnd = isCut || !this.#isPlaying;
    if ((isCut || isDry) && !filler.inGap && filler.beginGap() && !isEnd) this.#underruns++;
    if (isDry) return filler.makeUp(samples, isEnd);
    copyFrom(this.#playback, this.#taken, samples);
    this.#taken += this.#period;
    filler.pass(samples);
    return true;
  }

  /** Whether the next period would find the loudspeaker's ring dry, or a block has been captured. */
  wantScript(): boolean {
    const period = this.#period;
    if (this.#isPlaying && this.queued() < period) return true;
    const block = (CAPTURE_BLOCK_MS / PERIOD_MS) * period;
    return this.#isCapturing && this.unread() >= block;
  }
}

function copyFrom(ring: Int16Array, at: number, block: Int16Array): void {
  const from = at & MASK;
  for (let i = 0; i < block.length; i++) block[i] = ring[(from + i) & MASK] as number;
}

function copyTo(ring: Int16Array, at: number, block: Int16Array, count: number): void {
  const to = at & MASK;
  for (let i = 0; i < count; i++) ring[(to + i) & MASK] = block[i] as number;
}
