// The recorder of `keyup serve`: one WAV file for each stretch of overridden speech.
import { accessSync, constants } from "node:fs";
import { join } from "node:path";
import type { Alarm, Clock } from "../../hal/ports/clock.js";
import { rtpSsrc } from "../../src/wire/rtp.js";
import { makeFolder } from "../files/save.js";
import { SAMPLES_PER_MS } from "../files/sound/sound.js";
import { WavWriter } from "../files/sound/wav-writer.js";
import { Recorder } from "./recorder.js";

/** A stretch is held in memory until it ends, so a longer one goes on in another file. */
const MAX_RECORDING_MS = 30_000;
const ENDS_AFTER_MS = 1000;
/** Room for the last packet, which may have come early. */
const TAIL_MS = 1100;

interface Stretch {
  readonly path: string;
  readonly startMs: number;
  readonly recorder: Recorder;
  readonly samples: Int16Array;
  heardAtMs: number;
}

export class Recordings {
  readonly #folder: string;
  readonly #clock: Clock;
  readonly #say: (text: string) => void;
  readonly #alarm: Alarm;
  readonly #epochMs: number;
  readonly #bySsrc = new Map<number, Stretch>();

  constructor(folder: string, clock: Clock, say: (text: string) => void) {
    makeFolder(folder, 0o700);
    accessSync(folder, constants.W_OK);
    this.#folder = folder;
    this.#clock = clock;
    this.#say = say;
    this.#epochMs = Date.now() - clock.nowMs();
    this.#alarm = clock.alarm(() => this.#saveQuietSince(clock.nowMs() - ENDS_AFTER_MS));
  }

  add(packet: Uint8Array): void {
    const nowMs = this.#clock.nowMs();
    const ssrc = rtpSsrc(packet);
    if (nowMs - (this.#bySsrc.get(ssrc)?.startMs ?? nowMs) >= MAX_RECORDING_MS) this.#save(ssrc);
    const stretch = this.#bySsrc.get(ssrc) ?? this.#start(ssrc, nowMs);
    stretch.heardAtMs = nowMs;
    stretch.recorder.add(packet, nowMs - stretch.startMs);
  }

  close(): void {
    this.#saveQuietSince(Infinity);
  }

  #start(ssrc: number, startMs: number): Stretch {
    const date = new Date(this.#epochMs + startMs).toISOString().replaceAll(":", "-");
    const path = join(this.#folder, `${date}-${ssrc.toString(16).padStart(8, "0")}.wav`);
    const samples = new Int16Array((MAX_RECORDING_MS + TAIL_MS) * SAMPLES_PER_MS);
    const recorder = new Recorder((block, count, atSample) => {
      const room = samples.length - atSample;
      if (room > 0) samples.set(block.subarray(0, Math.min(count, room)), atSample);
    });
    const stretch = { path, startMs, recorder, samples, heardAtMs: startMs };
    if (this.#bySsrc.size === 0) this.#alarm.set(startMs + ENDS_AFTER_MS);
    this.#bySsrc.set(ssrc, stretch);
    return stretch;
  }

  #saveQuietSince(sinceMs: number): void {
    for (const [ssrc, { heardAtMs }] of this.#bySsrc) if (heardAtMs <= sinceMs) this.#save(ssrc);
    this.#alarm.set(this.#bySsrc.size === 0 ? Infinity : this.#clock.nowMs() + ENDS_AFTER_MS);
  }

  #save(ssrc: number): void {
    const { path, recorder, samples, startMs, heardAtMs } = this.#bySsrc.get(ssrc) as Stretch;
    this.#bySsrc.delete(ssrc);
    recorder.flush();
    const audible = samples.findLastIndex((sample) => sample !== 0) + 1;
    const length = Math.max(audible, (heardAtMs - startMs) * SAMPLES_PER_MS);
    try {
      const wav = new WavWriter(path, length);
      wav.write(samples, length, 0);
      wav.flush();
      this.#say(`recorded ${path}`);
    } catch (error) {
      this.#say(`A recording was lost: ${(error as Error).message}`);
    }
  }
}
