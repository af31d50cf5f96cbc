/** Audio crosses the port as 16-bit mono, narrowband or wideband. A board resamples on its side. */
export type SampleRate = 8000 | 16000;
/** The narrowband rate, which is also that of RTP's clock and of the legacy radios. */
export const SAMPLE_RATE_HZ = 8000;
/** 20 ms of wideband. */
export const MAX_BLOCK_SAMPLES = 320;

/** Lends `block` for the length of the call. Only its first `count` samples matter. */
export type BlockHandler = (block: Int16Array, count: number) => void;

/**
 * The microphone and the loudspeaker, which run on a clock of their own and may run together.
 * Blocks hold at most `MAX_BLOCK_SAMPLES`. A handler is never called from inside a call of this
 * port, and may itself start or stop either side.
 */
export interface Audio {
  readonly rateHz: SampleRate;
  /** Whether talkers can be played while the microphone is open, without it picking them up. */
  readonly fullDuplex: boolean;
  /** The least time from the head of the queue to the loudspeaker. */
  readonly playbackDelayMs: number;
  /** How much may be queued. With 0, sound is given only through `fill`. */
  readonly queueMs: number;
  /** The longest stall of a script, here or at the talker, that should leave no gap. */
  readonly slackMs: number;
  /** Nothing from before the call is delivered. */
  startCapture(onBlock: BlockHandler): void;
  /** At most how much has reached the microphone, and has not been delivered yet. */
  undeliveredSamples(): number;
  /** Sound that has not been delivered yet is lost. */
  stopCapture(): void;
  /**
   * `fill` is called when the queue is about to run dry, and must write all `count` samples,
   * silence included.
   */
  startPlayback(fill: BlockHandler): void;
  /** Plays a block after what is queued. Only while playing, and not from inside `fill`. */
  queue(block: Int16Array, count: number): void;
  queuedSamples(): number;
  /** What is queued is lost, and the sound fades out. What has left the queue is still played. */
  stopPlayback(): void;
  /** How often since power-on the loudspeaker has run dry in the middle of a sound. */
  underruns?(): number;
}
