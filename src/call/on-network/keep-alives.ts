// When a call's keep-alives are due, and what their echoes say of its media path. SIP can get
// through where media does not: past a firewall, or for a handset with the wrong key.

/** A call's streams, as bits. */
export const VOICE = 1;
export const FLOOR = 2;

export const KEEP_ALIVE_MS = 5000;
/** The first ones come quickly, since behind NAT nothing is heard until one gets through. */
const FIRST_GAP_MS = 60;
const MAX_GAP_MS = 400;
/** The wait before a dozing handset repeats anything. The answer may be held until a beacon. */
export const DOZING_GAP_MS = 600;

export class KeepAlives {
  dueMs = 0;
  /** Whether the server answers them. */
  readonly echoed: boolean;
  readonly #streams: number;
  #unanswered = 0;
  #askedAtMs = 0;
  #tries = 0;
  #isPaused = false;

  constructor(streams: number, echoed: boolean) {
    this.#streams = streams;
    this.echoed = echoed;
  }

  get allAnswered(): boolean {
    return this.#unanswered === 0;
  }

  /** The streams on which one is to be sent now. None, once one has waited `patienceMs`. */
  take(nowMs: number, patienceMs: number): number {
    if (!this.echoed) {
      const gapMs = FIRST_GAP_MS * 2 ** this.#tries++;
      this.dueMs = gapMs < KEEP_ALIVE_MS ? nowMs + gapMs : this.#nextMs(nowMs);
      return this.#streams;
    }
    if (this.allAnswered) {
      this.#unanswered = this.#streams;
      this.#askedAtMs = nowMs;
    }
    const endsMs = this.#askedAtMs + patienceMs;
    const gapMs = Math.min(FIRST_GAP_MS * 2 ** (this.#tries++ >> 2), MAX_GAP_MS);
    this.dueMs = Math.min(nowMs + gapMs, endsMs);
    return nowMs < endsMs ? this.#unanswered : 0;
  }

  /** The same for one stream alone, out of turn. None while an earlier one is unanswered. */
  takeOnly(stream: number, nowMs: number): number {
    const streams = this.allAnswered ? this.#streams & stream : 0;
    if (streams === 0 || !this.echoed) return streams;
    this.#unanswered = streams;
    this.#askedAtMs = nowMs;
    this.dueMs = nowMs + DOZING_GAP_MS;
    return streams;
  }

  /** In a pause only repeats fall due. After one they start at once, in case the path has changed. */
  setPaused(isPaused: boolean): void {
    this.#isPaused = isPaused;
    if (this.allAnswered) this.dueMs = isPaused ? Infinity : 0;
  }

  awaits(stream: number): boolean {
    return (this.#unanswered & stream) !== 0;
  }

  answered(stream: number): void {
    this.#unanswered &= ~stream;
    if (!this.echoed || !this.allAnswered) return;
    // Not from now: if one stream was slow to answer, the other's path may have changed meanwhile.
    this.dueMs = this.#nextMs(this.#askedAtMs);
    // Nobody is waiting on the later ones, so they are repeated at the slowest pace.
    this.#tries = 12;
  }

  /** The path may have changed, so they start again at once. */
  hurry(): void {
    this.dueMs = this.#tries = 0;
  }

  #nextMs(lastMs: number): number {
    return this.#isPaused ? Infinity : lastMs + KEEP_ALIVE_MS;
  }
}
