import type { SampleRate } from "../../hal/ports/audio.js";
import type { Codec } from "../wire/rtp.js";

const RATES_HZ = Object.freeze<Record<Codec, SampleRate>>({ pcmu: 8000, pcma: 8000, g722: 16000 });

/** The rate of a codec's sound. The audio port runs at that of the fleet's codec. */
export function rateOf(codec: Codec): SampleRate {
  return RATES_HZ[codec];
}
