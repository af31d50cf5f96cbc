import type { Alarm, Clock } from "../hal/ports/clock.js";
import type { Call } from "./call/call.js";
import { type Hear, streamsFor } from "./floor/hearing.js";
import type { FloorMachine, FloorOutput, Request } from "./floor/machine.js";
import type { CallType } from "./floor/rank.js";
import type { FloorStatus } from "./ui/status.js";
import type { Voice } from "./voice/voice.js";
import type { FloorMessage } from "./wire/floor-message.js";
import { rtpSsrc } from "./wire/rtp.js";

/** A press made while a call is still being set up waits this long for it. */
const SET_UP_WAIT_MS = 1000;
const NO_PRESS: Request = Object.freeze({ state: "none" });

/**
 * Joins the button, the floor machine of the current call and the voice path: the microphone is
 * open exactly while the floor allows it, and the loudspeaker plays the floor's talkers.
 */
export class Transceiver implements FloorOutput {
  readonly #clock: Clock;
  readonly #voice: Voice;
  readonly #onChange: () => void;
  readonly #alarm: Alarm;
  #call: Call | undefined;
  #machine: FloorMachine | undefined;
  #hear: Hear = "both";
  /** A press that no machine has been given yet, and the call that it was meant for. */
  #waiting: { readonly callType: CallType; readonly uri: string } | undefined;
  #waitEndsAtMs = Infinity;
  /** What has become of a press that no machine has been given. */
  #unserved = NO_PRESS;
  #transmitting = false;
  #finishing = false;
  #changed = false;
  #status: FloorStatus = { request: this.#unserved, talker: undefined, overriding: undefined };

  constructor(clock: Clock, voice: Voice, onChange: () => void) {
    this.#clock = clock;
    this.#voice = voice;
    this.#onChange = onChange;
    this.#alarm = clock.alarm(() => {
      if (clock.nowMs() >= this.#waitEndsAtMs) this.#giveUpWaiting();
      this.#machine?.tick(clock.nowMs());
      this.#settle();
    });
  }

  get call(): Call | undefined {
    return this.#call;
  }

  get status(): FloorStatus {
    return this.#status;
  }

  /** Moves to another call, or to none. A press that the old call has seen ends with it. */
  attach(call: Call | undefined, machine: FloorMachine | undefined): void {
    const old = this.#machine;
    // When a call gives way to another with the same party, only this shows that a press has ended.
    const isPressing = this.#call?.hasFloor && old?.request.state !== "none" && !this.#finishing;
    const isUnseen = isPressing && call?.uri === this.#call?.uri;
    this.#machine = undefined;
    old?.close?.();
    this.#stopTransmitting();
    this.#voice.reset();
    this.#call = call;
    this.#machine = machine;
    if (call && !this.#waiting) this.#unserved = isUnseen ? { state: "no-answer" } : NO_PRESS;
    this.#changed = true;
    this.#settle();
  }

  /** @param uri The call that the press is meant for, which may not be up yet. No other gets it. */
  press(callType: CallType, uri: string | undefined): void {
    this.#waiting = uri === undefined ? undefined : { callType, uri };
    this.#unserved = { state: this.#waiting ? "requesting" : "no-answer" };
    this.#waitEndsAtMs = this.#clock.nowMs() + SET_UP_WAIT_MS;
    this.#changed = true;
    this.#settle();
  }

  release(): void {
    this.#waiting = undefined;
    this.#unserved = NO_PRESS;
    this.#changed = true;
    if (!this.#transmitting) this.#machine?.release(this.#clock.nowMs());
    else if (this.#call?.hasFloor && !this.#finishing) this.#finish();
    this.#settle();
  }

  setHear(hear: Hear): void {
    this.#hear = hear;
    this.#listen();
  }

  receiveFloor(message: FloorMessage): void {
    this.#machine?.receive(message, this.#clock.nowMs());
    this.#settle();
  }

  receiveVoice(packet: Uint8Array): void {
    const machine = this.#machine;
    if (machine === undefined) return;
    const ssrc = rtpSsrc(packet);
    machine.voice(ssrc, this.#clock.nowMs());
    if (this.#changed) this.#settle();
    this.#voice.receive(packet, ssrc);
  }

  send(message: FloorMessage): void {
    this.#call?.sendFloor(message);
    // A machine that has sent something may have started a timer.
    this.#changed = true;
  }

  changed(): void {
    this.#changed = true;
  }

  /** The floor is released only when the last word has gone. */
  #finish(): void {
    this.#finishing = true;
    this.#voice.finish(() => {
      this.#finishing = false;
      this.#transmitting = false;
      this.#machine?.release(this.#clock.nowMs());
      if (this.#machine) this.#settle();
    });
  }

  #giveUpWaiting(): void {
    this.#unserved = { state: "no-answer" };
    this.#waiting = undefined;
    this.#changed = true;
  }

  #settle(): void {
    const machine = this.#machine;
    if (machine && this.#waiting && this.#waiting.uri === this.#call?.uri && !this.#finishing) {
      this.#unserved = NO_PRESS;
      machine.press(this.#waiting.callType, this.#clock.nowMs());
      this.#waiting = undefined;
    }
    if (this.#waiting === undefined) this.#waitEndsAtMs = Infinity;
    this.#alarm.set(Math.min(machine?.deadlineMs ?? Infinity, this.#waitEndsAtMs));
    if (!this.#changed) return;
    this.#changed = false;
    if (machine?.request.state !== "talking") this.#stopTransmitting();
    else if (!this.#transmitting && this.#call) {
      this.#transmitting = true;
      this.#voice.talk(this.#call, this.#call.hasFloor);
    }
    this.#report();
  }

  /** Most floor messages are repeats, and must not cost a new screen. */
  #report(): void {
    const machine = this.#machine;
    const served = this.#unserved === NO_PRESS || this.#transmitting;
    const request = served && machine ? machine.request : this.#unserved;
    const talker = machine?.talker;
    const overriding = machine?.overriding;
    const last = this.#status;
    if (request === last.request && talker === last.talker && overriding === last.overriding)
      return;
    this.#status = { request, talker, overriding };
    this.#listen();
    this.#onChange();
  }

  #stopTransmitting(): void {
    if (!this.#transmitting) return;
    this.#transmitting = false;
    this.#voice.stop();
  }

  #listen(): void {
    const { request, talker, overriding } = this.#status;
    const hasFloor = request.state === "talking" && this.#call?.hasFloor;
    const { main, under } = streamsFor(this.#hear, talker, overriding, hasFloor);
    this.#voice.listen(main, under);
  }
}
