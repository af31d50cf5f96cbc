import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import type { Dsp } from "../../../hal/ports/dsp.js";
import { OnNetworkFloor } from "../../../src/floor/on-network/machine.js";
import type { FloorRules } from "../../../src/floor/rank.js";
import type { FloorStatus } from "../../../src/ui/status.js";
import { DENY_CAUSE, type FloorMessage } from "../../../src/wire/floor-message.js";
import { FRAME_MS, rtpSsrc } from "../../../src/wire/rtp.js";
import type { Fleet, User } from "../../fleet/fleet.js";
import type { Conference, Party } from "../conference.js";
import { FramePacker } from "./frame-packer.js";

/** A radio does not wait for its grant, so this many frames do, to save its first syllable. */
const MAX_WAITING_FRAMES = 5;
/** A radio that is held back asks again no more often than this. */
const ASK_AGAIN_MS = 100;

export interface AgentSetup {
  readonly clock: Clock;
  readonly dsp: Dsp;
  readonly fleet: Fleet;
  readonly conference: Conference;
  readonly user: User;
  /** In this group. */
  readonly priority: number;
  readonly ssrc: number;
  readonly rules: FloorRules;
  onChange(status: FloorStatus): void;
  onVoice(packet: Uint8Array): void;
}

/**
 * An LMR radio's floor participant. It runs the handset's own floor machine, pressing when the
 * radio keys. The radio cannot be told to stop, so without the floor its voice is held back here,
 * and the agent goes on asking for as long as the radio stays keyed.
 */
export class RadioAgent implements Party {
  readonly user: User;
  readonly priority: number;
  readonly queueing = true;
  readonly #setup: AgentSetup;
  readonly #floor: OnNetworkFloor;
  readonly #packer: FramePacker;
  readonly #alarm: Alarm;
  /** The conference is in this process: its messages wait here, so that it is not re-entered. */
  readonly #inbox: FloorMessage[] = [];
  #waiting: Uint8Array[] = [];
  #mayAskAtMs = 0;
  /** Since it keyed, over all its grants. */
  #talkedMs = 0;

  constructor(setup: AgentSetup) {
    const { clock, dsp, fleet, conference, user, priority, ssrc } = setup;
    this.user = user;
    this.priority = priority;
    this.#setup = setup;
    this.#packer = new FramePacker(dsp, fleet.codec, ssrc, fleet.voice.level === "auto");
    this.#alarm = clock.alarm(() => this.#wake());
    this.#floor = new OnNetworkFloor(
      { ssrc, priority, roundTripMs: undefined, repeatsGrant: true },
      fleet.timers,
      { send: (message) => conference.floor(this, message), changed: () => {} },
    ).open();
    conference.join(this);
  }

  key(): void {
    this.#packer.restart();
    this.#talkedMs = 0;
    this.#ask();
    this.#update();
  }

  speak(samples: Int16Array, frame: number): void {
    const packet = this.#packer.pack(samples, frame, this.#setup.clock.nowMs());
    const { state } = this.#floor.request;
    if (packet === undefined) return;
    if (state === "talking") {
      this.#talkedMs += FRAME_MS;
      this.#setup.conference.voice(this, packet);
      if (this.#talkedMs >= this.#setup.rules.talkLimitMs) this.#timeOut();
    }
    if (state === "requesting")
      this.#waiting = [...this.#waiting, packet].slice(-MAX_WAITING_FRAMES);
  }

  unkey(): void {
    this.#floor.release(this.#setup.clock.nowMs());
    this.#update();
  }

  close(): void {
    this.#floor.close();
    this.#alarm.set(Infinity);
  }

  sendFloor(message: FloorMessage): void {
    this.#inbox.push(message);
    this.#alarm.set(this.#setup.clock.nowMs());
  }

  sendVoice(packet: Uint8Array): void {
    this.#floor.voice(rtpSsrc(packet), this.#setup.clock.nowMs());
    this.#setup.onVoice(packet);
  }

  #wake(): void {
    const nowMs = this.#setup.clock.nowMs();
    for (const message of this.#inbox.splice(0)) this.#floor.receive(message, nowMs);
    this.#floor.tick(nowMs);
    if (this.#isHeldBack() && nowMs >= this.#mayAskAtMs) this.#ask();
    this.#update();
  }

  /** Whether asking again could help. The talk limit and receive-only stand until it unkeys. */
  #isHeldBack(): boolean {
    const { request, talker, overriding } = this.#floor;
    if (request.state !== "denied") return ["overridden", "no-answer"].includes(request.state);
    return request.cause !== DENY_CAUSE.receiveOnly && !talker && !overriding;
  }

  /** The arbiter times each grant, but a radio that is overridden gets several for one press. */
  #timeOut(): void {
    this.#floor.release(this.#setup.clock.nowMs());
    this.#floor.indicate({ state: "timed-out" });
    this.#update();
  }

  #ask(): void {
    const nowMs = this.#setup.clock.nowMs();
    this.#mayAskAtMs = nowMs + ASK_AGAIN_MS;
    this.#floor.release(nowMs);
    this.#floor.press("normal", nowMs);
  }

  #update(): void {
    const { clock, conference, onChange } = this.#setup;
    const { state } = this.#floor.request;
    if (state === "talking") for (const packet of this.#waiting) conference.voice(this, packet);
    if (state !== "requesting") this.#waiting = [];
    onChange(this.#floor);
    const askAtMs = this.#isHeldBack() ? this.#mayAskAtMs : Infinity;
    const dueMs = Math.min(this.#floor.deadlineMs, askAtMs);
    this.#alarm.set(this.#inbox.length > 0 ? clock.nowMs() : dueMs);
  }
}
