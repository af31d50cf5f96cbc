/** What a light tells the user. Each has a pattern of its own, so one plain LED can show them all. */
export type Signal =
  | "no-service"
  | "idle"
  | "listening"
  | "requesting"
  | "queued"
  | "denied"
  | "talking"
  | "time-warning"
  | "talking-overridden"
  | "overridden"
  | "timed-out"
  | "low-battery"
  | "private-call"
  | "own-emergency"
  | "others-emergency";

export interface Light {
  readonly signal?: Signal;
  /** 0xRRGGBB; 0 is off. A plain LED is lit for any other colour. */
  readonly colour: number;
  /** Milliseconds on, off, on, off and so on, repeated. Empty is steady. */
  readonly pattern?: readonly number[];
  /** Without a pattern, or where one cannot be shown: on for this long, then off. 0 is steady. */
  readonly blinkMs: number;
}

export interface Indicator {
  /** Called only when the light changes. */
  show(light: Light): void;
}
