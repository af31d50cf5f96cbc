/** Totals since power-on, over all the streams that were listened to. */
export interface VoiceCounters {
  /** Packets, not counting duplicates. */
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
