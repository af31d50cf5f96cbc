/** Totals since power-on, over all the streams that were listened to, at the audio port's rate. */
export interface VoiceCounters {
  /** Packets, and frames that were recovered from later packets, not counting duplicates. */
  received: number;
  /** Of those, the ones dropped because later audio had been played. */
  late: number;
  /** Lost or late audio in the middle of a transmission. */
  concealedSamples: number;
  /** Audio dropped because the buffer was full. */
  skippedSamples: number;
  /** Pitch periods left out or repeated, to change the delay. */
  scaled: number;
}
