// Tells an off-network member who is there now from a recording of one, with no date to go by.
// docs/security.md has the scheme.
import type { Clock } from "../../../hal/ports/clock.js";
import { decodeGreeting, type Echo, encodeGreeting, MAX_ECHOES } from "../../wire/srtp-greeting.js";
import type { Liveness, SrtpGroup } from "../../wire/srtp-group.js";
import type { Session } from "../../wire/srtp-sessions.js";

/** A session's packets are numbered by its clock, which ticks as often as voice is sent. */
const TICK_MS = 20;
/** A packet, or the answer to one, that is more than 3 s late is taken for a recording. */
const LATE_TICKS = 150;
/** A year. The numbers would last for 16 months. */
const LIFE_TICKS = 1576800000;
/** Greetings are this far apart at least. While none is answered, the gap doubles up to the most. */
const LEAST_GAP_MS = 20;
const MOST_GAP_MS = 640;
/** Members greet a newcomer at a moment of their own within this time, and so not all at once. */
const SPREAD_MS = 40;

export interface RollCallOutput {
  send(packet: Uint8Array): void;
  /** `deadlineMs` has changed. */
  changed(): void;
}

/**
 * A packet counts only if its sender has echoed one of ours, which a recording cannot do. That also
 * sets the sender's clock against ours, so its later packets show their own age.
 */
export class RollCall implements Liveness {
  deadlineMs = Infinity;
  readonly #clock: Clock;
  readonly #output: RollCallOutput;
  readonly #startedAtMs: number;
  #echoes: Echo[] = [];
  #sentAtMs = -Infinity;
  #gapMs = LEAST_GAP_MS;

  constructor(clock: Clock, output: RollCallOutput) {
    this.#clock = clock;
    this.#output = output;
    this.#startedAtMs = clock.nowMs();
  }

  /** It is time for a new session. */
  get isSpent(): boolean {
    return this.ticks() >= LIFE_TICKS;
  }

  ticks(): number {
    return ((this.#clock.nowMs() - this.#startedAtMs) / TICK_MS) | 0;
  }

  admits(session: Session, number: number, spread = 0): boolean {
    if (number - session.clockAhead >= this.ticks() - LATE_TICKS) return true;
    const nowMs = this.#clock.nowMs();
    if (nowMs - this.#sentAtMs > 2 * MOST_GAP_MS) this.#gapMs = LEAST_GAP_MS;
    const atMs = Math.max(nowMs + (spread % SPREAD_MS), this.#sentAtMs + this.#gapMs);
    this.#echo(session, number, true, atMs);
    return false;
  }

  /** Takes a greeting. True if it has shown that a member who was in doubt is there. */
  receive(group: SrtpGroup, packet: Uint8Array): boolean {
    const opened = group.openGreeting(packet);
    const greeting = opened && decodeGreeting(opened.body);
    const echo = greeting?.echoes.find(({ id0, id1 }) => group.isOwn(id0, id1));
    const ticks = this.ticks();
    if (!opened || !greeting || !echo || echo.number < ticks - LATE_TICKS) return false;
    const { session } = opened;
    const wasInDoubt = greeting.ticks - session.clockAhead < ticks - LATE_TICKS;
    session.clockAhead = greeting.ticks - ticks;
    if (wasInDoubt) session.opener.refuseBefore(greeting.ticks);
    this.#gapMs = LEAST_GAP_MS;
    if (echo.asks) this.#echo(session, greeting.ticks, false, this.#sentAtMs + LEAST_GAP_MS);
    return wasInDoubt;
  }

  /** Sends the greeting that is owed, if any is, whether or not it is due. */
  greet(group: SrtpGroup): void {
    const echoes = this.#echoes;
    if (echoes.length === 0) return;
    this.#echoes = [];
    this.deadlineMs = Infinity;
    this.#sentAtMs = this.#clock.nowMs();
    if (echoes.some(({ asks }) => asks)) this.#gapMs = Math.min(2 * this.#gapMs, MOST_GAP_MS);
    const to = echoes.length === 1 ? echoes[0]?.id0 : undefined;
    this.#output.send(group.sealGreeting(encodeGreeting({ ticks: this.ticks(), echoes }), to));
  }

  #echo({ id0, id1 }: Session, number: number, asks: boolean, atMs: number): void {
    const echoes = this.#echoes;
    const place = echoes.findIndex((echo) => echo.id0 === id0 && echo.id1 === id1);
    // Recordings, however many, must not crowd out the answer to a member who is there.
    if (place < 0 && echoes.length === MAX_ECHOES && asks) return;
    echoes[place < 0 ? Math.min(echoes.length, MAX_ECHOES - 1) : place] = {
      id0,
      id1,
      number,
      asks,
    };
    if (atMs >= this.deadlineMs) return;
    this.deadlineMs = atMs;
    this.#output.changed();
  }
}
