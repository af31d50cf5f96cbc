import { type Audio, type BlockHandler, SAMPLE_RATE_HZ } from "../../../hal/ports/audio.js";
import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import { FRAME_MS, FRAME_SAMPLES } from "../../../src/wire/rtp.js";
import type { LmrPort } from "./lmr-port.js";

/** After a pause, no more than this is made up at once: chan_usrp empties a queue of over 25 frames. */
const MAX_CATCH_UP_MS = 100;

/**
 * The channel towards the radios, dressed as a loudspeaker. The handset's voice path plays into
 * it, so radios get the same jitter buffer, concealment and mixing, at an even 20 ms a frame.
 */
export class LmrLoudspeaker implements Audio {
  readonly rateHz = SAMPLE_RATE_HZ;
  readonly fullDuplex = false;
  readonly playbackDelayMs = 0;
  readonly queueMs = 0;
  readonly slackMs = 0;
  readonly #clock: Clock;
  readonly #port: LmrPort;
  readonly #alarm: Alarm;
  readonly #block = new Int16Array(FRAME_SAMPLES);
  #fill: BlockHandler | undefined;
  #talker = "";
  #startedAtMs = 0;
  #frame = 0;

  constructor(clock: Clock, port: LmrPort) {
    this.#clock = clock;
    this.#port = port;
    this.#alarm = clock.alarm(() => this.#play());
  }

  /** Who the radios are told is talking. */
  name(talker: string): void {
    if (talker !== this.#talker && this.#fill) this.#port.key(talker);
    this.#talker = talker;
  }

  startPlayback(fill: BlockHandler): void {
    this.#fill = fill;
    this.#startedAtMs = this.#clock.nowMs();
    this.#frame = 0;
    this.#port.key(this.#talker);
    this.#alarm.set(this.#startedAtMs);
  }

  queue(): void {
    throw new Error("the radios' channel takes a frame only when it is due");
  }

  queuedSamples(): number {
    return 0;
  }

  stopPlayback(): void {
    this.#fill = undefined;
    this.#alarm.set(Infinity);
    this.#port.unkey();
  }

  startCapture(): void {
    throw new Error("voice from the radios does not pass through the voice path");
  }

  undeliveredSamples(): number {
    return 0;
  }

  stopCapture(): void {}

  #play(): void {
    const behindMs = this.#clock.nowMs() - (this.#startedAtMs + this.#frame * FRAME_MS);
    this.#startedAtMs += Math.max(0, behindMs - MAX_CATCH_UP_MS);
    this.#fill?.(this.#block, FRAME_SAMPLES);
    if (this.#fill === undefined) return;
    this.#port.send(this.#block, this.#frame++);
    this.#alarm.set(this.#startedAtMs + this.#frame * FRAME_MS);
  }
}
