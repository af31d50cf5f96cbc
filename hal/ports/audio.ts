/** Audio crosses the port as 16-bit mono at this rate. A board resamples on its own side. */
export const SAMPLE_RATE_HZ = 8000;
export const MAX_BLOCK_SAMPLES = 160;

/** Lends `block` for the length of the call. Only its first `count` samples matter. */
export type BlockHandler = (block: Int16Array, count: number) => void;

/**
 * The microphone and the loudspeaker. Both move audio in blocks whose length the board chooses:
 * at most `MAX_BLOCK_SAMPLES`, not always the same, and not in step with 20 ms frames. A handler is never
 * called from inside a start or stop call, and may itself start or stop either side.
 */
export interface Audio {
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
}
