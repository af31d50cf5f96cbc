// How slow the link is. An access point holds multicast until its next DTIM beacon, which can be
// hundreds of milliseconds, and the floor's timers must wait that long.
import type { CallMessage, Timing } from "../../wire/off-network-call.js";

/** The default timers already allow for a round trip of this. */
const QUICK_MS = 120;
/** More than this is a stall, or an echo of something else. */
const SLOWEST_MS = 2000;
/** Voice that pauses for this long, and then comes at twice its pace or more, was held. */
const GAP_MS = 80;
const HURRIED_FRAME_MS = 10;
const LEAST_BUNCH = 4;
/** A second of voice without a gap. */
const SMOOTH_PACKETS = 50;
/** A slow link is measured again after half as long as it has been slow, within these bounds. */
const SOONEST_CHECK_MS = 1000;
const LATEST_CHECK_MS = 3000;
/** After this many checks that nobody answers, there is nobody to wait for. */
const MOST_UNANSWERED = 3;

/**
 * Measures the round trip from a probe to its answer, and tells the group a slow one. Voice shows
 * when the link has changed. It does no I/O and reads no clock.
 */
export class LinkPace {
  /** When a slow link is to be probed again, since a stall may have been all there was to it. */
  checkAtMs = Infinity;
  /** The high half of our stamps, by which an echo of one is known. */
  readonly #tag: number;
  #measuredMs = 0;
  /** The period of the bunches in which voice last came. */
  #bunchMs = 0;
  /** The measure that the group has yet to be told. */
  #untoldMs = 0;
  /** The first probe that has not been answered, and when it came. */
  #probeStamp: number | undefined;
  #probedAtMs = 0;
  #slowSinceMs = Infinity;
  #unanswered = 0;
  /** The run of voice packets since the last gap. */
  #runAtMs = 0;
  #voiceAtMs = -Infinity;
  #runPackets = 0;
  #bunches = 0;

  constructor(tag: number) {
    this.#tag = tag & 0xffff;
  }

  get roundTripMs(): number {
    return Math.max(this.#measuredMs, 2 * this.#bunchMs);
  }

  /** For when `checkAtMs` has come. True if the link is to be probed. */
  check(nowMs: number): boolean {
    const isAlone = this.#unanswered++ >= MOST_UNANSWERED;
    if (isAlone) this.#measuredMs = this.#bunchMs = 0;
    this.#planCheck(nowMs);
    return !isAlone;
  }

  /** What goes with a probe or an announcement that is leaving. */
  timingFor({ type }: CallMessage, nowMs: number): Timing {
    const stamp = this.#stampAt(this.#tag, nowMs);
    if (type === "probe") {
      this.#planCheck(nowMs);
      return { stamp, roundTripMs: 0 };
    }
    const probe = this.#probeStamp;
    const heldMs = nowMs - this.#probedAtMs;
    const isEchoed = probe !== undefined && heldMs < SLOWEST_MS;
    const roundTripMs = this.#untoldMs;
    this.#probeStamp = undefined;
    this.#untoldMs = 0;
    return { stamp: isEchoed ? this.#stampAt(probe >>> 16, probe + heldMs) : stamp, roundTripMs };
  }

  /** True if there is now news for the group, which the next announcement will carry. */
  receive({ type }: CallMessage, { stamp, roundTripMs }: Timing, nowMs: number): boolean {
    this.#unanswered = 0;
    if (type === "probe") {
      this.#probed(stamp, nowMs);
      this.#planCheck(nowMs);
      return false;
    }
    if (roundTripMs > 0) this.#take(Math.min(roundTripMs, SLOWEST_MS), nowMs);
    const sampleMs = (nowMs - stamp) & 0xffff;
    if (stamp >>> 16 !== this.#tag || sampleMs > SLOWEST_MS) return false;
    const isNews = Math.max(sampleMs, this.roundTripMs) > QUICK_MS;
    this.#take(sampleMs, nowMs);
    if (isNews) this.#untoldMs = Math.max(sampleMs, 1);
    return isNews;
  }

  /** A voice packet has come. True if the link is not as it was, and should be probed. */
  voice(nowMs: number): boolean {
    const lastAtMs = this.#voiceAtMs;
    this.#voiceAtMs = nowMs;
    if (nowMs - lastAtMs >= GAP_MS) return this.#endRun(lastAtMs, nowMs);
    if (++this.#runPackets !== SMOOTH_PACKETS || this.#bunchMs === 0) return false;
    this.#bunchMs = 0;
    return true;
  }

  #take(measuredMs: number, nowMs: number): void {
    // A probe that just caught a beacon says little of one that just misses it.
    const leastMs = measuredMs > QUICK_MS ? Math.floor(0.9 * this.#measuredMs) : 0;
    this.#measuredMs = Math.max(measuredMs, leastMs);
    // No answer comes this quickly through a link that still holds packets for so long.
    if (measuredMs < this.#bunchMs / 2) this.#bunchMs = 0;
    this.#planCheck(nowMs);
  }

  /** Each member has a moment of its own, and the first to probe spares the rest. */
  #planCheck(nowMs: number): void {
    const isSlow = this.roundTripMs > QUICK_MS;
    this.#slowSinceMs = isSlow ? Math.min(this.#slowSinceMs, nowMs) : Infinity;
    const slowForMs = this.#unanswered > 0 ? 0 : nowMs - this.#slowSinceMs;
    const gapMs = Math.min(SOONEST_CHECK_MS + slowForMs / 2, LATEST_CHECK_MS);
    this.checkAtMs = isSlow ? nowMs + Math.ceil(gapMs * (1 + this.#tag / 0x20000)) : Infinity;
  }

  #probed(stamp: number, nowMs: number): void {
    const first = this.#probeStamp;
    if (first === undefined || nowMs - this.#probedAtMs >= QUICK_MS) {
      this.#probeStamp = stamp;
      this.#probedAtMs = nowMs;
    } else if (first >>> 16 === stamp >>> 16) {
      // Probes that left far apart and came together are the first sign, before any answer.
      const heldMs = ((stamp - first) & 0xffff) - (nowMs - this.#probedAtMs);
      const isHeld = heldMs >= GAP_MS && heldMs < QUICK_MS * 2;
      if (isHeld) this.#measuredMs = Math.max(this.#measuredMs, 3 * heldMs);
    }
  }

  /** One bunch is a stall. Two in a row are the way of the link. */
  #endRun(lastAtMs: number, nowMs: number): boolean {
    const packets = this.#runPackets;
    const periodMs = nowMs - this.#runAtMs;
    const isBunch =
      packets >= LEAST_BUNCH &&
      lastAtMs - this.#runAtMs <= packets * HURRIED_FRAME_MS &&
      periodMs <= Math.min(3 * packets * HURRIED_FRAME_MS, SLOWEST_MS / 2);
    this.#runAtMs = nowMs;
    this.#runPackets = 1;
    this.#bunches = isBunch ? this.#bunches + 1 : 0;
    if (this.#bunches < 2) return false;
    const isNews = this.roundTripMs <= QUICK_MS;
    this.#bunchMs = periodMs;
    return isNews;
  }

  #stampAt(tag: number, atMs: number): number {
    return tag * 0x10000 + (atMs & 0xffff);
  }
}
