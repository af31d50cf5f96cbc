// Sound in the room, as opposed to inside a handset. It is timed by the true clock: sample n is at
// n / rate seconds, whatever the handset's own clocks do. The rate is that of the fleet's codec.
import type { SampleRate } from "../../../hal/ports/audio.js";

/** Mono. `path` is where it was read from. */
export interface Clip {
  readonly path: string;
  readonly rateHz: SampleRate;
  readonly samples: Int16Array;
}

/** Writes `count` samples into `block`: the sound at a microphone from `atSample` on. */
export type SoundSource = (block: Int16Array, count: number, atSample: number) => void;

/** Is lent `count` samples that began at `atSample`. Between calls there may be a gap of silence. */
export type SoundSink = (block: Int16Array, count: number, atSample: number) => void;

export const SILENCE: SoundSource = (block, count) => {
  block.fill(0, 0, count);
};
