/** Audio crosses the port as 16-bit mono, narrowband or wideband. A board resamples on its side. */
export type SampleRate = 8000 | 16000;
/** The narrowband rate, which is also that of RTP's clock and of the legacy radios. */
export const SAMPLE_RATE_HZ = 8000;
/** 20 ms of wideband. */
export const MAX_BLOCK_SAMPLES = 320;

/** Lends `block` for the length of the call. Only its first `count` samples matter. */
export type BlockHandler = (block: Int16Array, count: number) => void;

/**
 * The microphone and the loudspeaker. Both move audio in blocks whose length the board chooses:
 * at most `MAX_BLOCK_SAMPLES`, not always the same, and not in step with 20 ms frames. A handler is never
 * called from inside a start or stop call, and may itself start or stop either side.
 */
export interface Audio {
  readonly rateHz: SampleRate;
  /** Unless this is true, starting one side while the other runs throws. */
  readonly fullDuplex: boolean;
  /** The longest time from sound at the microphone to the block that holds it. */
  readonly captureDelayMs: number;
  /** The longest time from filling a block to its last sample leaving the loudspeaker. */
  readonly playbackDelayMs: number;
  startCapture(onBlock: BlockHandler): void;
  /** Sound that has not been delivered yet is lost. */
  stopCapture(): void;
  /** `fill` must write all `count` samples, silence included. */
  startPlayback(fill: BlockHandler): void;
  /** Blocks that have not been played yet are lost. */
  stopPlayback(): void;
  /** How often since power-on the loudspeaker has run dry while it played. */
  underruns?(): number;
}
