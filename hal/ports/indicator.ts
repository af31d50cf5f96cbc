export interface Light {
  /** 0xRRGGBB; 0 is off. A plain LED is lit for any other colour. */
  readonly colour: number;
  /** On for this long, then off for this long. 0 is steady. */
  readonly blinkMs: number;
}

export interface Indicator {
  /** Called only when the light changes. */
  show(light: Light): void;
}
