// The recorder of `keyup serve`: a WAV file for each transmission, written as it is spoken.
import { join } from "node:path";
import type { SampleRate } from "../../../hal/ports/audio.js";
import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import { fileNameFor } from "../../files/file-name.js";
import { GrowingWav } from "../../files/sound/growing-wav.js";
import type { ServerLog } from "../events.js";
import type { Transmission } from "../floor/monitors.js";
import { Recorder } from "../recorder.js";
import type { Archive, Draft, Limits } from "./archive.js";

/** Sound waits this long for a late packet, and then for the next write: all that a crash loses. */
const LATE_PACKET_MS = 400;
const WRITE_EVERY_MS = 250;
const PRUNE_EVERY_MS = 600_000;
/** Sound that the disk has not taken yet. Beyond this it is lost. */
const MAX_WAITING_BYTES = 64 << 20;
/** Two of these and the date fit in the 255 bytes of a file's name, and in its draft's. */
const MAX_NAME_BYTES = 96;
/** If the last recording's date is further ahead than this, the clock has been set back. */
const MAX_AHEAD_MS = 1000;

export type RecordedCall = Pick<Draft, "kind" | "call">;

export interface RecordingTerms {
  rateHz(): SampleRate;
  limits(): Limits;
}

/** A recording in progress. */
interface Take {
  readonly draft: Draft;
  readonly startMs: number;
  readonly recorder: Recorder;
  heardAtMs: number;
  /** Undefined until the disk has made it, and for good if it cannot. */
  wav: GrowingWav | undefined;
  hasFailed: boolean;
}

export class Recordings {
  readonly #archive: Archive;
  readonly #clock: Clock;
  readonly #terms: RecordingTerms;
  readonly #log: ServerLog;
  readonly #writer: Alarm;
  readonly #pruner: Alarm;
  readonly #takes = new Map<Transmission, Take>();
  /** Work for the disk is done in turn, and no call waits for it. */
  #disk: Promise<void> = Promise.resolve();
  #waitingBytes = 0;
  #lastDateMs = 0;

  constructor(archive: Archive, clock: Clock, terms: RecordingTerms, log: ServerLog) {
    this.#archive = archive;
    this.#clock = clock;
    this.#terms = terms;
    this.#log = log;
    this.#writer = clock.alarm(() => this.#write());
    this.#pruner = clock.alarm(() => this.#pruneRegularly());
    this.#pruneRegularly();
  }

  add(packet: Uint8Array, transmission: Transmission, call: RecordedCall): void {
    const nowMs = this.#clock.nowMs();
    const take = this.#takes.get(transmission) ?? this.#start(transmission, call, nowMs);
    take.heardAtMs = nowMs;
    take.recorder.add(packet, nowMs - take.startMs);
  }

  /** Ends the recordings in progress, and settles once the disk has them. */
  close(): Promise<void> {
    for (const [transmission, take] of this.#takes) this.#end(transmission, take);
    this.#writer.set(Infinity);
    this.#pruner.set(Infinity);
    return this.#disk;
  }

  #start(transmission: Transmission, call: RecordedCall, startMs: number): Take {
    const { talker, callType } = transmission;
    // The date is read each time, since it may be set while the server runs. No two have the same.
    const aheadMs = this.#lastDateMs - Date.now();
    this.#lastDateMs = aheadMs >= 0 && aheadMs < MAX_AHEAD_MS ? this.#lastDateMs + 1 : Date.now();
    const startedAt = new Date(this.#lastDateMs).toISOString();
    const file = `${startedAt.replaceAll(":", "-")}_${shortName(call.call)}_${shortName(talker)}.wav`;
    const rateHz = this.#terms.rateHz();
    const take: Take = {
      draft: { file, startedAt, ...call, talker, callType, rateHz },
      startMs,
      recorder: new Recorder(
        (block, count, at) => this.#keep(take, block.slice(0, count), at),
        rateHz,
      ),
      heardAtMs: startMs,
      wav: undefined,
      hasFailed: false,
    };
    this.#onDisk(take, async () => {
      await this.#archive.begin(take.draft);
      take.wav = await GrowingWav.create(join(this.#archive.folder, file), rateHz);
    });
    if (this.#takes.size === 0) this.#writer.set(startMs + WRITE_EVERY_MS);
    this.#takes.set(transmission, take);
    return take;
  }

  #write(): void {
    const dueMs = this.#clock.nowMs() - LATE_PACKET_MS;
    for (const [transmission, take] of this.#takes) {
      if (transmission.isOver && take.heardAtMs <= dueMs) this.#end(transmission, take);
      else take.recorder.release(dueMs - take.startMs);
    }
    if (this.#takes.size > 0) this.#writer.set(this.#clock.nowMs() + WRITE_EVERY_MS);
  }

  #keep(take: Take, samples: Int16Array, atSample: number): void {
    if (this.#waitingBytes > MAX_WAITING_BYTES) {
      this.#fail(take, "the disk is too slow");
      return;
    }
    this.#waitingBytes += samples.byteLength;
    this.#onDisk(take, async () => {
      this.#waitingBytes -= samples.byteLength;
      await take.wav?.write(samples, atSample);
    });
  }

  #end(transmission: Transmission, take: Take): void {
    this.#takes.delete(transmission);
    take.recorder.release(Infinity);
    this.#onDisk(take, async () => {
      if (take.wav === undefined) return this.#archive.abandon(take.draft);
      await take.wav.close();
      await this.#archive.finish(take.draft, take.wav.bytes);
      this.#log({ type: "recorded", file: join(this.#archive.folder, take.draft.file) });
    });
    // Reading every date takes too long to do after each transmission.
    this.#pruneIf((limits) => this.#archive.bytes > limits.bytes);
  }

  #pruneRegularly(): void {
    this.#pruner.set(this.#clock.nowMs() + PRUNE_EVERY_MS);
    this.#pruneIf(() => true);
  }

  #pruneIf(isDue: (limits: Limits) => boolean): void {
    this.#disk = this.#disk
      .then(async () => {
        const limits = this.#terms.limits();
        if (isDue(limits)) await this.#archive.prune(limits, Date.now());
      })
      .catch(({ message }: Error) => {
        this.#log({ type: "warning", text: `The recordings could not be tidied: ${message}` });
      });
  }

  #onDisk(take: Take, work: () => Promise<void>): void {
    this.#disk = this.#disk.then(work).catch(({ message }: Error) => this.#fail(take, message));
  }

  #fail(take: Take, cause: string): void {
    if (!take.hasFailed) {
      const what = take.wav ? `Part of ${take.draft.file}` : "A recording";
      this.#log({ type: "warning", text: `${what} was lost: ${cause}` });
    }
    take.hasFailed = true;
  }
}

function shortName(name: string): string {
  const letters = [...name];
  while (Buffer.byteLength(fileNameFor(letters.join(""))) > MAX_NAME_BYTES) letters.pop();
  return fileNameFor(letters.join(""));
}
