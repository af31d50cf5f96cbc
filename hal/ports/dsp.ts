/** A G.711 law, named by its RTP payload type: 0 is PCMU and 8 is PCMA. */
export type Law = 0 | 8;

/** The gain that changes nothing. A gain lies within `MAX_GAIN` of zero. */
export const UNITY_GAIN = 4096;
export const MAX_GAIN = 8 * UNITY_GAIN;

/** Marks a place in a ring for which no audio has arrived. G.711 never decodes to it. */
export const MISSING = -32768;
/** The most that `shorten` and `lengthen` move by: one period of a voice at 67 Hz. */
export const MAX_PERIOD_SAMPLES = 120;
export const MIN_RING_SAMPLES = 4 * MAX_PERIOD_SAMPLES;

/** The length of the state of `playOut`. All zeros is a stream that has been silent. */
export const PLAYOUT_STATE_LENGTH = 384;
/** Where that state counts the samples made up since the last real one, up to 32,767. */
export const PLAYOUT_GAP = 0;

/** A driver runs at this many times 8 kHz. */
export const DRIVER_RATE_FACTOR = 6;
/** The length of the state of `downsample` or `upsample`. It starts as all zeros. */
export const RESAMPLER_STATE_LENGTH = 194;

/**
 * Every loop over samples: C on the device, and its bit-exact twin in TypeScript elsewhere. All
 * state is in the caller's arrays, which must not overlap unless stated. `from`, `to` and `at` are indexes into
 * them. A call with an argument out of range changes nothing and throws a RangeError.
 */
export interface Dsp {
  encode(
    law: Law,
    samples: Int16Array,
    from: number,
    bytes: Uint8Array,
    to: number,
    count: number,
  ): void;
  decode(
    law: Law,
    bytes: Uint8Array,
    from: number,
    samples: Int16Array,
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
  ): number;
  /**
   * Splices a pitch period out of the audio that starts at `at`. Returns how much later the audio
   * now starts: 0 if too little of it has arrived.
   */
  shorten(ring: Int16Array, at: number): number;
  /**
   * Splices the last pitch period that was played in again before `at`. Returns how much earlier
   * the audio now starts: 0 if too little has arrived or has just been played, or without room.
   */
  lengthen(state: Int16Array, ring: Int16Array, at: number): number;
  /**
   * Takes the first channel of `frames` interleaved frames at the driver's rate down to 8 kHz.
   * `channels` is 1 or 2, and `from` may point at the second. Returns how many samples it wrote;
   * `target` needs room for `frames / DRIVER_RATE_FACTOR`, rounded up.
   */
  downsample(
    state: Int16Array,
    source: Int16Array,
    from: number,
    frames: number,
    channels: number,
    target: Int16Array,
    to: number,
  ): number;
  /** Writes `count * DRIVER_RATE_FACTOR` frames, the same on each of 1 or 2 channels. */
  upsample(
    state: Int16Array,
    source: Int16Array,
    from: number,
    count: number,
    channels: number,
    target: Int16Array,
    to: number,
  ): void;
}
