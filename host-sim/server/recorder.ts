import { PortableDsp } from "../../hal/dsp/portable-dsp.js";
import { UNITY_GAIN } from "../../hal/ports/dsp.js";
import {
  isVoicePacket,
  PAYLOAD_TYPE,
  rtpCodec,
  rtpPayloadEnd,
  rtpPayloadStart,
  rtpSsrc,
  rtpTimestamp,
} from "../../src/wire/rtp.js";
import { SAMPLES_PER_MS, type SoundSink } from "../files/sound/sound.js";

/** A packet further than this from where its timestamp puts it starts its stream afresh. */
const MAX_SHIFT_SAMPLES = 1000 * SAMPLES_PER_MS;
/** A stream that has been quiet for this long is over. */
const STREAM_GAP_MS = 300;
const REMEMBERED_PACKETS = 100;

interface Stream {
  readonly timestamp: number;
  readonly atSample: number;
  /** The latest packets' timestamps, since a duplicate must not be mixed in twice. */
  readonly placed: number[];
  heardAtMs: number;
}

/** Lays the recorder's packets out in time. Calls that are recorded at once are mixed. */
export class Recorder {
  readonly #sink: SoundSink;
  readonly #dsp = new PortableDsp();
  readonly #streams = new Map<number, Stream>();
  /** The sound that a late packet could still add to. */
  readonly #pending = new Int16Array(4 * MAX_SHIFT_SAMPLES);
  #startSample = 0;

  constructor(sink: SoundSink) {
    this.#sink = sink;
  }

  add(packet: Uint8Array, atMs: number): void {
    if (!isVoicePacket(packet)) return;
    const from = rtpPayloadStart(packet);
    const samples = new Int16Array(Math.min(rtpPayloadEnd(packet) - from, MAX_SHIFT_SAMPLES));
    const law = PAYLOAD_TYPE[rtpCodec(packet) ?? "pcmu"];
    this.#dsp.decode(law, packet, from, samples, 0, samples.length);
    const earliest = atMs * SAMPLES_PER_MS - MAX_SHIFT_SAMPLES;
    if (earliest - this.#startSample > MAX_SHIFT_SAMPLES) this.#emitBefore(earliest);
    const atSample = this.#place(packet, atMs);
    if (atSample === undefined || atSample < this.#startSample) return;
    const to = atSample - this.#startSample;
    this.#dsp.mix(samples, 0, this.#pending, to, samples.length, UNITY_GAIN, UNITY_GAIN);
  }

  flush(): void {
    this.#emitBefore(this.#startSample + this.#pending.length);
  }

  /** Undefined for a duplicate. */
  #place(packet: Uint8Array, atMs: number): number | undefined {
    for (const [ssrc, { heardAtMs }] of this.#streams) {
      if (atMs - heardAtMs > STREAM_GAP_MS) this.#streams.delete(ssrc);
    }
    const nowSample = atMs * SAMPLES_PER_MS;
    const timestamp = rtpTimestamp(packet);
    const stream = this.#streams.get(rtpSsrc(packet));
    const atSample = stream ? stream.atSample + ((timestamp - stream.timestamp) | 0) : nowSample;
    if (stream && Math.abs(atSample - nowSample) <= MAX_SHIFT_SAMPLES) {
      if (stream.placed.includes(timestamp)) return undefined;
      if (stream.placed.push(timestamp) > REMEMBERED_PACKETS) stream.placed.shift();
      stream.heardAtMs = atMs;
      return atSample;
    }
    const placed = [timestamp];
    this.#streams.set(rtpSsrc(packet), { timestamp, atSample: nowSample, placed, heardAtMs: atMs });
    return nowSample;
  }

  #emitBefore(endSample: number): void {
    const count = Math.min(endSample - this.#startSample, this.#pending.length);
    this.#sink(this.#pending, count, this.#startSample);
    this.#pending.copyWithin(0, count).fill(0, this.#pending.length - count);
    this.#startSample = endSample;
  }
}
