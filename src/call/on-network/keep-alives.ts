// When a call's keep-alives are due, and what their echoes say of its media path. SIP can get
// through where media does not: past a firewall, or for a handset with the wrong key.

/** A call's streams, as bits. */
export const VOICE = 1;
export const FLOOR = 2;

export const KEEP_ALIVE_MS = 5000;
/** How long a new call has to show that it works. */
const TRIAL_MS = 3000;
/** How long one that has worked may go unanswered. A cut of 5 s fits. */
const PATIENCE_MS = 6500;
/** The first ones come quickly, since behind NAT nothing is heard until one gets through. */
const FIRST_GAP_MS = 60;
const MAX_GAP_MS = 400;

export class KeepAlives {
  dueMs = 0;
  /** Whether the call has yet to show that it works. */
  onTrial: boolean;
  readonly #streams: number;
  readonly #echoes: boolean;
  #unanswered = 0;
  #askedAtMs = 0;
  #tries = 0;

  /** @param echoes Whether the server answers them. If not, the call is taken on trust. */
  constructor(streams: number, echoes: boolean) {
    this.#streams = streams;
    this.#echoes = this.onTrial = echoes;
  }

  get allAnswered(): boolean {
    return this.#unanswered === 0;
  }

  /** The streams on which one is to be sent now. None means that the call has had its time. */
  take(nowMs: number): number {
    if (!this.#echoes) {
      this.dueMs = nowMs + Math.min(FIRST_GAP_MS * 2 ** this.#tries++, KEEP_ALIVE_MS);
      return this.#streams;
    }
    if (this.allAnswered) {
      this.#unanswered = this.#streams;
      this.#askedAtMs = nowMs;
    }
    const endsMs = this.#askedAtMs + (this.onTrial ? TRIAL_MS : PATIENCE_MS);
    const gapMs = Math.min(FIRST_GAP_MS * 2 ** (this.#tries++ >> 2), MAX_GAP_MS);
    this.dueMs = Math.min(nowMs + gapMs, endsMs);
    return nowMs < endsMs ? this.#unanswered : 0;
  }

  answered(stream: number, nowMs: number): void {
    this.#unanswered &= ~stream;
    if (!this.#echoes || !this.allAnswered) return;
    this.dueMs = nowMs + KEEP_ALIVE_MS;
    // Nobody is waiting on the later ones, so they are repeated at the slowest pace.
    this.#tries = 12;
  }

  /** The path may have changed, so they start again at once. */
  hurry(): void {
    this.dueMs = this.#tries = 0;
  }
}
