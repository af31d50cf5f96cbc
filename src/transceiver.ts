import type { Alarm, Clock } from "../hal/ports/clock.js";
import { type Call, SET_UP_WAIT_MS } from "./call/call.js";
import { type Hear, streamsFor } from "./floor/hearing.js";
import type { FloorMachine, FloorOutput, Request } from "./floor/machine.js";
import type { CallType } from "./floor/rank.js";
import type { FloorStatus } from "./ui/status.js";
import type { VoiceOutput } from "./voice/transmitter.js";
import type { Voice } from "./voice/voice.js";
import type { FloorMessage } from "./wire/floor-message.js";
import { rtpSsrc } from "./wire/rtp.js";

const NO_REQUEST: Request = Object.freeze({ state: "none" });
const REQUESTING: Request = Object.freeze({ state: "requesting" });
const NO_ANSWER: Request = Object.freeze({ state: "no-answer" });

/** Where the user's press is. */
type Press =
  /** There is none, or the floor machine has it and says what has become of it. */
  | { readonly state: "with the floor" }
  /** Its call is still being set up, or the last transmission is still leaving. */
  | {
      readonly state: "waiting";
      readonly callType: CallType;
      readonly uri: string;
      readonly untilMs: number;
    }
  /** No floor machine will get it. */
  | { readonly state: "lost" };

const WITH_THE_FLOOR: Press = Object.freeze({ state: "with the floor" });
const LOST: Press = Object.freeze({ state: "lost" });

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
  #press = WITH_THE_FLOOR;
  /** No press is handed on before this. */
  #heldUntilMs = 0;
  #changed = false;
  #hasSent = false;
  #status: FloorStatus = {
    request: NO_REQUEST,
    talker: undefined,
    overriding: undefined,
    isOverruled: false,
  };

  constructor(clock: Clock, voice: Voice, onChange: () => void) {
    this.#clock = clock;
    this.#voice = voice;
    this.#onChange = onChange;
    this.#alarm = clock.alarm(() => {
      const press = this.#press;
      if (press.state === "waiting" && clock.nowMs() >= press.untilMs) this.#setPress(LOST);
      this.#machine?.tick(clock.nowMs());
      this.#update();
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
    const isPressing =
      this.#call?.hasFloor && old?.request.state !== "none" && !this.#voice.isFinishing;
    const isUnseen = isPressing && call?.uri === this.#call?.uri;
    this.#machine = undefined;
    old?.close?.();
    this.#voice.stop();
    this.#voice.reset();
    this.#call = call;
    this.#machine = machine;
    if (call && this.#press.state !== "waiting") this.#press = isUnseen ? LOST : WITH_THE_FLOOR;
    this.#changed = true;
    this.#update();
  }

  /** @param uri The call that the press is meant for, which may not be up yet. No other gets it. */
  press(callType: CallType, uri: string | undefined): void {
    const untilMs = this.#clock.nowMs() + SET_UP_WAIT_MS;
    this.#setPress(uri === undefined ? LOST : { state: "waiting", callType, uri, untilMs });
    this.#update();
  }

  /** The press in hand goes on at the rank of this type. */
  setCallType(callType: CallType): void {
    const press = this.#press;
    if (press.state === "waiting") this.#setPress({ ...press, callType });
    this.#machine?.setCallType?.(callType, this.#clock.nowMs());
    this.#update();
  }

  /** Makes any press wait, so that the user can first hear where it would go. */
  holdPresses(forMs: number): void {
    this.#heldUntilMs = this.#clock.nowMs() + forMs;
  }

  /** The floor is released only when the last word has gone. */
  release(): void {
    const voice = this.#voice;
    this.#setPress(WITH_THE_FLOOR);
    if (!voice.isTransmitting) this.#releaseFloor();
    else if (this.#call?.hasFloor && !voice.isFinishing) voice.finish(() => this.#releaseFloor());
    this.#update();
  }

  setHear(hear: Hear): void {
    if (hear === this.#hear) return;
    this.#hear = hear;
    this.#listen();
  }

  receiveFloor(message: FloorMessage): void {
    const nowMs = this.#clock.nowMs();
    this.#hasSent = false;
    this.#machine?.receive(message, nowMs);
    // Reading a message and answering it is enough for one turn.
    if (this.#hasSent) this.#alarm.set(nowMs);
    else this.#update();
  }

  receiveVoice(packet: Uint8Array): void {
    const machine = this.#machine;
    if (machine === undefined) return;
    const ssrc = rtpSsrc(packet);
    machine.voice(ssrc, this.#clock.nowMs());
    if (this.#changed) this.#update();
    this.#voice.receive(packet, ssrc);
  }

  send(message: FloorMessage): void {
    this.#call?.sendFloor(message);
    // A machine that has sent something may have started a timer.
    this.#changed = this.#hasSent = true;
  }

  changed(): void {
    this.#changed = true;
  }

  #setPress(press: Press): void {
    this.#press = press;
    this.#changed = true;
  }

  #releaseFloor(): void {
    if (this.#machine === undefined) return;
    this.#machine.release(this.#clock.nowMs());
    this.#update();
  }

  /** Hands on a press that can now be served, and has the microphone follow the floor. */
  #update(): void {
    const machine = this.#machine;
    const voice = this.#voice;
    const call = this.#call;
    const press = this.#press;
    let waitEndsAtMs = Infinity;
    if (press.state === "waiting") {
      if (this.#clock.nowMs() < this.#heldUntilMs) waitEndsAtMs = this.#heldUntilMs;
      else if (machine && press.uri === call?.uri && !voice.isFinishing) {
        this.#press = WITH_THE_FLOOR;
        machine.press(press.callType, this.#clock.nowMs());
      } else waitEndsAtMs = press.untilMs;
    }
    this.#alarm.set(Math.min(machine?.deadlineMs ?? Infinity, waitEndsAtMs));
    if (!this.#changed) return;
    this.#changed = false;
    const mayTalk = machine?.request.state === "talking";
    if (voice.isTransmitting && !mayTalk) voice.stop();
    else if (!voice.isTransmitting && mayTalk && call) {
      voice.talk(outputOf(call, machine.voiceSsrc), call.hasFloor);
    }
    this.#report();
  }

  #request(): Request {
    const { state } = this.#press;
    if (state === "with the floor" || this.#voice.isTransmitting) {
      return this.#machine?.request ?? NO_REQUEST;
    }
    return state === "waiting" ? REQUESTING : NO_ANSWER;
  }

  /** Most floor messages are repeats, and must not cost a new screen. */
  #report(): void {
    const machine = this.#machine;
    const request = this.#request();
    const talker = machine?.talker;
    const overriding = machine?.overriding;
    const isOverruled = machine?.isOverruled ?? false;
    const last = this.#status;
    const isSameFloor = talker === last.talker && overriding === last.overriding;
    if (isSameFloor && request === last.request && isOverruled === last.isOverruled) return;
    this.#status = { request, talker, overriding, isOverruled };
    this.#listen();
    this.#onChange();
  }

  #listen(): void {
    const { request, talker, overriding } = this.#status;
    const hasFloor = request.state === "talking" && this.#call?.hasFloor;
    const { main, under } = streamsFor(this.#hear, talker, overriding, hasFloor);
    this.#voice.listen(main, under);
  }
}

/** An SSRC that the arbiter has assigned goes into each packet before the call seals it. */
function outputOf(call: Call, ssrc: number = call.ssrc): VoiceOutput {
  if (ssrc === call.ssrc) return call;
  const { codec, repair }: VoiceOutput = call;
  return { ssrc, codec, repair, sendVoice: (packet) => call.sendVoice(packet) };
}
