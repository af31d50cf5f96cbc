import type { SampleRate } from "./audio.js";

/** A codec, named by its RTP payload type: 0 is PCMU, 8 is PCMA and 9 is G.722. */
export type PayloadType = 0 | 8 | 9;

export const CODER_STATE_LENGTH = 236;
/** Where that state says that the samples are at 16 kHz. */
export const CODER_IS_WIDE = 0;
/** Where it has the least sample that G.722 may decode to. */
export const CODER_LEAST = 1;

/**
 * The state for encoding or for decoding one stream, in any codec, with samples at `rateHz`. A
 * decoder that fills a ring gives -32,767 where it would give `MISSING`.
 */
export function newCoder(rateHz: SampleRate, fillsRing = false): Int16Array {
  const state = new Int16Array(CODER_STATE_LENGTH);
  state[CODER_IS_WIDE] = rateHz === 16000 ? 1 : 0;
  state[CODER_LEAST] = fillsRing ? MISSING + 1 : MISSING;
  return state;
}

/** Readies that state for a new stream. */
export function resetCoder(state: Int16Array): void {
  state.fill(0, CODER_LEAST + 1);
}

/** The length of the state of `level`. All zeros is a talker who has not been heard yet. */
export const LEVEL_STATE_LENGTH = 9;

/** The gain that changes nothing. A gain lies within `MAX_GAIN` of zero. */
export const UNITY_GAIN = 4096;
export const MAX_GAIN = 8 * UNITY_GAIN;

/** Marks a place in a ring for which no audio has arrived. */
export const MISSING = -32768;

// The next three lengths are for 8 kHz, and twice as much at 16 kHz.
/** The most that `shorten` and `lengthen` move by: one period of a voice at 67 Hz. */
export const MAX_PERIOD_SAMPLES = 120;
export const MIN_RING_SAMPLES = 4 * MAX_PERIOD_SAMPLES;

/** The length of the state of `playOut`. All zeros is a stream that has been silent. */
export const PLAYOUT_STATE_LENGTH = 384;
/** Where that state counts the samples made up since the last real one, up to 32,767. */
export const PLAYOUT_GAP = 0;

/**
 * Every loop over samples: C on the device, and its bit-exact twin in TypeScript elsewhere. All
 * state is in the caller's arrays, which must not overlap unless stated. `from`, `to` and `at` are indexes into
 * them. A call with an argument out of range changes nothing and throws a RangeError. A rate
 * that is left out is 8 kHz.
 */
export interface Dsp {
  /**
   * Writes `count` bytes, each for 125 µs of sound. `state` is from `newCoder`, and the samples are
   * at its rate, whatever the codec's own. G.711 at 8 kHz can do without one.
   */
  encode(
    type: PayloadType,
    samples: Int16Array,
    from: number,
    bytes: Uint8Array,
    to: number,
    count: number,
    state?: Int16Array,
  ): void;
  /** The reverse of `encode`. `samples` may be a ring: after its end comes its start. */
  decode(
    type: PayloadType,
    bytes: Uint8Array,
    from: number,
    samples: Int16Array,
    to: number,
    count: number,
    state?: Int16Array,
  ): void;
  /**
   * Takes hum and DC out of a talker's next 20 ms, and brings speech to a standard level with no
   * clipping. `count` is from 1 to 320, and is less than 20 ms only where a transmission ends.
   */
  level(state: Int16Array, frame: Int16Array, count: number, rateHz: SampleRate): void;
  /** The two may be one array, if the two runs lie apart. */
  copyBytes(source: Uint8Array, from: number, target: Uint8Array, to: number, count: number): void;
  copySamples(
    source: Int16Array,
    from: number,
    target: Int16Array,
    to: number,
    count: number,
  ): void;
  /**
   * Adds `source` to `target` with saturation, at a gain that moves evenly to `endGain`. The two
   * may be the very same samples, which scales them.
   */
  mix(
    source: Int16Array,
    from: number,
    target: Int16Array,
    to: number,
    count: number,
    startGain: number,
    endGain: number,
  ): void;
  /**
   * Writes `count` samples, from `position` on, of a full-scale note that is `length` samples long
   * (32,767 at most) and has soft edges. `hz` is below 4,000; 0 is a rest. `rateHz` is 8,000 or
   * 16,000.
   */
  tone(
    target: Int16Array,
    to: number,
    count: number,
    hz: number,
    position: number,
    length: number,
    rateHz: number,
  ): void;
  /**
   * Moves `count` samples from `ring` to the start of `target` and leaves `MISSING` behind. Where
   * the ring has no audio it carries the last pitch period on, dying away over `fadeSamples` (1 to
   * 4,096). Returns how many samples it made up.
   */
  playOut(
    state: Int16Array,
    ring: Int16Array,
    at: number,
    target: Int16Array,
    count: number,
    fadeSamples: number,
    rateHz?: SampleRate,
  ): number;
  /**
   * Splices a pitch period out of the audio that starts at `at`. Returns how much later the audio
   * now starts: 0 if too little of it has arrived.
   */
  shorten(ring: Int16Array, at: number, rateHz?: SampleRate): number;
  /**
   * Splices the last pitch period that was played in again before `at`. Returns how much earlier
   * the audio now starts: 0 if too little has arrived or has just been played, or without room.
   */
  lengthen(state: Int16Array, ring: Int16Array, at: number, rateHz?: SampleRate): number;
}
