import { PortableDsp } from "../../hal/dsp/portable-dsp.js";
import { SAMPLE_RATE_HZ, type SampleRate } from "../../hal/ports/audio.js";
import { newCoder, resetCoder, UNITY_GAIN } from "../../hal/ports/dsp.js";
import {
  type Codec,
  isVoicePacket,
  PAYLOAD_TYPE,
  rtpCodec,
  rtpMarker,
  rtpPayloadEnd,
  rtpPayloadStart,
  rtpSsrc,
  rtpTimestamp,
  TICKS_PER_MS,
} from "../../src/wire/rtp.js";
import type { SoundSink } from "../files/sound/sound.js";

/** A packet further than this from where its timestamp puts it starts its stream afresh. */
const MAX_SHIFT_TICKS = 1000 * TICKS_PER_MS;
/** A stream that has been quiet for this long is over. */
const STREAM_GAP_MS = 300;
const REMEMBERED_PACKETS = 100;
const MAX_WAITING_PACKETS = 1000;

interface Stream {
  readonly timestamp: number;
  readonly atTick: number;
  readonly decoder: Int16Array;
  /** The latest packets' timestamps, since a duplicate must not be mixed in twice. */
  readonly placed: number[];
  heardAtMs: number;
}

interface Placed {
  readonly packet: Uint8Array;
  readonly stream: Stream;
  readonly atTick: number;
}

/** Lays the recorder's packets out in time. Calls that are recorded at once are mixed. */
export class Recorder {
  readonly #sink: SoundSink;
  readonly #rateHz: SampleRate;
  readonly #samplesPerTick: number;
  readonly #dsp = new PortableDsp();
  readonly #streams = new Map<number, Stream>();
  /** G.722 is decoded in order, so a packet waits until none can come before it. */
  #waiting: Placed[] = [];
  /** The sound that a late packet could still add to. */
  readonly #pending: Int16Array;
  #startTick = 0;
  #endTick = 0;

  /** `sink` gets samples, and their places, at `rateHz`, whichever codec the packets are in. */
  constructor(sink: SoundSink, rateHz: SampleRate = SAMPLE_RATE_HZ) {
    this.#sink = sink;
    this.#rateHz = rateHz;
    this.#samplesPerTick = rateHz / SAMPLE_RATE_HZ;
    this.#pending = new Int16Array(4 * MAX_SHIFT_TICKS * this.#samplesPerTick);
  }

  add(packet: Uint8Array, atMs: number): void {
    if (!isVoicePacket(packet)) return;
    const earliest = atMs * TICKS_PER_MS - MAX_SHIFT_TICKS;
    if (earliest - this.#startTick > MAX_SHIFT_TICKS) this.#emitBefore(earliest);
    const placed = this.#place(packet, atMs);
    if (placed === undefined || placed.atTick < this.#startTick) return;
    const ticks = rtpPayloadEnd(packet) - rtpPayloadStart(packet);
    this.#endTick = Math.max(this.#endTick, placed.atTick + Math.min(ticks, MAX_SHIFT_TICKS));
    if (this.#waiting.push(placed) > MAX_WAITING_PACKETS) this.#decodeBefore(Infinity);
  }

  /** Gives the sink all the sound from before `atMs` now, and no silence after the last packet. */
  release(atMs: number): void {
    const endTick = Math.min(atMs * TICKS_PER_MS, this.#endTick);
    if (endTick > this.#startTick) this.#emitBefore(endTick);
  }

  flush(): void {
    this.#emitBefore(this.#startTick + 4 * MAX_SHIFT_TICKS);
  }

  /** Undefined for a duplicate. */
  #place(lent: Uint8Array, atMs: number): Placed | undefined {
    for (const [ssrc, { heardAtMs }] of this.#streams) {
      if (atMs - heardAtMs > STREAM_GAP_MS) this.#streams.delete(ssrc);
    }
    const packet = Uint8Array.from(lent);
    const nowTick = atMs * TICKS_PER_MS;
    const timestamp = rtpTimestamp(packet);
    const known = this.#streams.get(rtpSsrc(packet));
    const atTick = known ? known.atTick + ((timestamp - known.timestamp) | 0) : nowTick;
    // A stream that has fallen behind what was released goes on from now.
    const isBehind =
      atTick < this.#startTick && ((timestamp - (known?.placed.at(-1) ?? 0)) | 0) > 0;
    if (known && !isBehind && Math.abs(atTick - nowTick) <= MAX_SHIFT_TICKS) {
      if (known.placed.includes(timestamp)) return undefined;
      if (known.placed.push(timestamp) > REMEMBERED_PACKETS) known.placed.shift();
      known.heardAtMs = atMs;
      return { packet, stream: known, atTick };
    }
    const decoder = newCoder(this.#rateHz);
    const stream = { timestamp, atTick: nowTick, decoder, placed: [timestamp], heardAtMs: atMs };
    this.#streams.set(rtpSsrc(packet), stream);
    return { packet, stream, atTick: nowTick };
  }

  #decodeBefore(endTick: number): void {
    const due = this.#waiting.filter(({ atTick }) => atTick < endTick);
    this.#waiting = this.#waiting.filter(({ atTick }) => atTick >= endTick);
    for (const { packet, stream, atTick } of due.sort((a, b) => a.atTick - b.atTick)) {
      const from = rtpPayloadStart(packet);
      const ticks = Math.min(rtpPayloadEnd(packet) - from, MAX_SHIFT_TICKS);
      const samples = new Int16Array(ticks * this.#samplesPerTick);
      const type = PAYLOAD_TYPE[rtpCodec(packet) as Codec];
      if (rtpMarker(packet)) resetCoder(stream.decoder);
      this.#dsp.decode(type, packet, from, samples, 0, ticks, stream.decoder);
      const to = (atTick - this.#startTick) * this.#samplesPerTick;
      this.#dsp.mix(samples, 0, this.#pending, to, samples.length, UNITY_GAIN, UNITY_GAIN);
    }
  }

  #emitBefore(endTick: number): void {
    this.#decodeBefore(endTick);
    const pending = this.#pending;
    const count = Math.min((endTick - this.#startTick) * this.#samplesPerTick, pending.length);
    this.#sink(pending, count, this.#startTick * this.#samplesPerTick);
    pending.copyWithin(0, count).fill(0, pending.length - count);
    this.#startTick = endTick;
  }
}
