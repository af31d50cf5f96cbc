// All that the IWF knows of an LMR system: one channel each way, and nothing that can stop a radio.

export interface LmrEvents {
  /** A transmission has begun, or has passed to another radio. Analogue radios have no name. */
  keyed(name: string | undefined): void;
  /** Lends 20 ms at 8 kHz. `frame` counts up through a transmission, and skips what was lost. */
  voice(samples: Int16Array, frame: number): void;
  unkeyed(): void;
}

export interface LmrPort {
  /** Begins a transmission, or names a new talker within one. */
  key(name: string): void;
  /** `frame` is as in `LmrEvents.voice`. */
  send(samples: Int16Array, frame: number): void;
  /** Harmless when not keyed. */
  unkey(): void;
}
