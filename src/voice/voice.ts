import type { Audio, BlockHandler } from "../../hal/ports/audio.js";
import type { Board } from "../../hal/ports/board.js";
import type { Alarm, Clock } from "../../hal/ports/clock.js";
import { rtpSsrc } from "../wire/rtp.js";
import type { VoiceCounters } from "./counters.js";
import { Loudspeaker } from "./loudspeaker.js";
import { Mixer } from "./mixer.js";
import { Receiver } from "./receiver.js";
import { type Alert, TUNES, tuneOf } from "./tones.js";
import { Transmitter, type VoiceOutput } from "./transmitter.js";
import { volumeGain } from "./volume.js";

export type VoicePorts = Pick<Board, "audio" | "dsp" | "clock" | "random">;

/** A transmission's steps, in order. In `finishing` the microphone hands over what it holds. */
type Step = "idle" | "permit tone" | "capturing" | "finishing";

/** How long a driver that has stopped calling back can hold up the next step. */
const DRIVER_PATIENCE_MS = 250;

/**
 * The one owner of the audio device. On a half-duplex board the microphone would pick talkers up, so
 * from the permit tone to a transmission's last word none is played. Alerts are.
 */
export class Voice {
  readonly #audio: Audio;
  readonly #clock: Clock;
  readonly #alarm: Alarm;
  readonly #receiver: Receiver;
  readonly #loudspeaker: Loudspeaker;
  readonly #transmitter: Transmitter;
  readonly #onBlock: BlockHandler = this.#captured.bind(this);
  #step: Step = "idle";
  #out: VoiceOutput | undefined;
  #onSent: (() => void) | undefined;
  /** In `finishing`, how much sound from before the release may still be in the microphone. */
  #owedSamples = 0;
  /** A half-duplex board is transmitting. */
  #isDeaf = false;

  /** `beforeSound` is called each time that the loudspeaker is about to open. */
  constructor({ audio, dsp, clock, random }: VoicePorts, levels = false, beforeSound?: () => void) {
    const mixer = new Mixer(dsp, audio.rateHz);
    this.#audio = audio;
    this.#clock = clock;
    this.#alarm = clock.alarm(() => this.#ring());
    this.#receiver = new Receiver(dsp, clock, mixer, audio.slackMs);
    this.#loudspeaker = new Loudspeaker({ audio, dsp, clock }, mixer, this.#receiver, (inMs) => {
      if (this.#step === "permit tone") this.#alarm.set(clock.nowMs() + inMs);
    });
    this.#loudspeaker.beforeOpening = beforeSound;
    this.#transmitter = new Transmitter(dsp, clock, random, audio.rateHz, levels);
  }

  get counters(): Readonly<VoiceCounters> {
    return this.#receiver.counters;
  }

  /** From `talk` until the last word has gone, or `stop`. */
  get isTransmitting(): boolean {
    return this.#step !== "idle";
  }

  /** Neither the microphone nor the loudspeaker is at work. */
  get isSilent(): boolean {
    return !this.isTransmitting && !this.#loudspeaker.isOpen;
  }

  /** `finish` has been called, and the last word has yet to go. */
  get isFinishing(): boolean {
    return this.#step === "finishing";
  }

  /** Opens the microphone, at once or as the permit tone ends. Ends any other transmission. */
  talk(out: VoiceOutput, permitTone: boolean): void {
    if (out === this.#out && this.#step !== "finishing") return;
    const onSent = this.#end();
    this.#out = out;
    this.#isDeaf = !this.#audio.fullDuplex;
    if (this.#isDeaf) {
      this.#receiver.hush();
      this.#loudspeaker.close();
    }
    if (permitTone) {
      this.#step = "permit tone";
      this.#alarm.set(this.#clock.nowMs() + DRIVER_PATIENCE_MS);
      this.#loudspeaker.play(TUNES.permit);
    } else {
      this.#capture(out);
    }
    onSent?.();
  }

  /** Sends the last word, closes the microphone, and calls back: at once if it is not open. */
  finish(onSent: () => void): void {
    const earlier = this.#onSent;
    this.#onSent = () => {
      earlier?.();
      onSent();
    };
    if (this.#step === "capturing") {
      this.#step = "finishing";
      this.#owedSamples = this.#audio.undeliveredSamples();
      this.#alarm.set(this.#clock.nowMs() + DRIVER_PATIENCE_MS);
    } else if (this.#step !== "finishing") {
      this.stop();
    }
  }

  /** Nothing more leaves. Whoever waits on `finish` is still called. */
  stop(): void {
    this.#end()?.();
  }

  /** The SSRCs to play, with `under` 6 dB lower. */
  listen(main: number | undefined, under: number | undefined): void {
    // Packets that came before their talker was named may now be waiting.
    if (this.#receiver.listen(main, under)) this.#loudspeaker.feedSoon();
  }

  /** A caller that has read the packet's SSRC already can save reading it again. */
  receive(packet: Uint8Array, ssrc: number = rtpSsrc(packet)): void {
    if (this.#isDeaf) return;
    const queued = this.#audio.queuedSamples();
    this.#receiver.receive(packet, ssrc, queued);
    this.#loudspeaker.feed(queued);
  }

  /** The call has changed: forgets every talker, until `listen` names one again. */
  reset(): void {
    const wasPlaying = this.#receiver.isActive;
    this.#receiver.reset();
    if (wasPlaying) this.#loudspeaker.dropQueue();
  }

  /** Plays over the talkers, in place of any earlier alert. */
  alert(alert: Alert): void {
    if (this.#step !== "permit tone") this.#loudspeaker.play(tuneOf(alert));
  }

  setVolume(level: number): void {
    this.#loudspeaker.gain = volumeGain(level);
  }

  #ring(): void {
    if (this.#step === "permit tone" && this.#out !== undefined) this.#capture(this.#out);
    else this.stop();
  }

  #capture(out: VoiceOutput): void {
    this.#step = "capturing";
    this.#transmitter.start(out);
    this.#audio.startCapture(this.#onBlock);
  }

  #captured(block: Int16Array, count: number): void {
    if (this.#step === "finishing") {
      this.#owedSamples -= count;
      if (this.#owedSamples <= 0) {
        this.#transmitter.addLast(block, count);
        if (this.#step === "finishing") this.stop();
        return;
      }
    }
    this.#transmitter.add(block, count);
  }

  /** Goes back to `idle`, and returns the callback that is owed. */
  #end(): (() => void) | undefined {
    const onSent = this.#onSent;
    if (this.#step === "capturing" || this.#step === "finishing") this.#audio.stopCapture();
    this.#transmitter.stop();
    this.#alarm.set(Infinity);
    this.#step = "idle";
    this.#out = undefined;
    this.#onSent = undefined;
    this.#isDeaf = false;
    return onSent;
  }
}
