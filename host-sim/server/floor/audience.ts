import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import type { FloorRules } from "../../../src/floor/rank.js";
import { Listener, type Recipient } from "./listener.js";
import { Monitors } from "./monitors.js";
import type { ServerTimers } from "./server-timers.js";
import { NOBODY, sameView, type TalkerView } from "./talker-view.js";

/** The first repeat comes this soon, so that a lost notice is mended as the talker starts. */
const FIRST_REPEAT_MS = 100;

/**
 * Everyone who listens to a call at this node. It tells them who is talking, repeats that in case
 * it was lost, and sends each only the voice that it may hear.
 */
export class Audience {
  readonly monitors: Monitors;
  readonly #clock: Clock;
  readonly #ssrc: number;
  readonly #rules: FloorRules;
  readonly #timers: ServerTimers;
  /** T7 */
  readonly #alarm: Alarm;
  #listeners: Listener[] = [];
  #view = NOBODY;
  #repeats = 0;

  constructor(
    clock: Clock,
    ssrc: number,
    rules: FloorRules,
    timers: ServerTimers,
    nameOf: (uri: string) => string,
  ) {
    this.monitors = new Monitors(nameOf);
    this.#clock = clock;
    this.#ssrc = ssrc;
    this.#rules = rules;
    this.#timers = timers;
    this.#alarm = clock.alarm(() => this.#repeat());
  }

  get view(): TalkerView {
    return this.#view;
  }

  add(recipient: Recipient): void {
    const listener = new Listener(recipient, this.#ssrc, this.#rules);
    this.#listeners = [...this.#listeners, listener];
    listener.update(this.#view);
  }

  remove(uri: string): void {
    this.#listeners = this.#listeners.filter(({ recipient }) => recipient.uri !== uri);
  }

  update(view: TalkerView): void {
    if (sameView(view, this.#view)) return;
    this.monitors.update(this.#view, view);
    this.#view = view;
    for (const listener of this.#listeners) listener.update(view);
    this.#repeats = 0;
    this.#schedule();
  }

  /** Sends on a packet that the arbiter has let through, to all but its talker. */
  relay(uri: string | undefined, ssrc: number, packet: Uint8Array): void {
    const view = this.#view;
    const overriding = view.overriding?.ssrc === ssrc;
    for (const listener of this.#listeners) {
      const { recipient } = listener;
      if (recipient.uri !== uri && listener.hears(overriding, view)) recipient.sendVoice(packet);
    }
    this.monitors.relay(uri, packet);
  }

  /** Tells each listener again whom it may hear, since that or its call's terms may have changed. */
  refresh(): void {
    for (const listener of this.#listeners) listener.update(this.#view);
    this.#repeats = 0;
    this.#repeat();
  }

  close(): void {
    this.monitors.update(this.#view, NOBODY);
    this.#listeners = [];
    this.#alarm.set(Infinity);
  }

  #repeat(): void {
    const last = ++this.#repeats >= this.#timers.C7;
    for (const listener of this.#listeners) {
      listener.repeat();
      if (last) listener.forgetOverride();
    }
    // Floor Taken goes on for as long as it is true, for whoever comes back in range.
    if (!last || this.#view.ordinary) this.#schedule();
  }

  #schedule(): void {
    const gapMs = Math.min(FIRST_REPEAT_MS * 2 ** this.#repeats, this.#timers.T7);
    this.#alarm.set(this.#clock.nowMs() + gapMs);
  }
}
