import type { Dsp } from "../ports/dsp.js";
import { decode, encode } from "./codec.js";
import { copy } from "./copy.js";
import { level } from "./level.js";
import { mix, tone } from "./mix.js";
import { lengthen, playOut, shorten } from "./playout.js";

/** The bit-exact twin of the C here, for wherever that is not compiled in. It has no state. */
export class PortableDsp implements Dsp {
  readonly encode: Dsp["encode"] = encode;
  readonly decode: Dsp["decode"] = decode;
  readonly level: Dsp["level"] = level;
  readonly copyBytes: Dsp["copyBytes"] = copy;
  readonly copySamples: Dsp["copySamples"] = copy;
  readonly mix: Dsp["mix"] = mix;
  readonly tone: Dsp["tone"] = tone;
  readonly playOut: Dsp["playOut"] = playOut;
  readonly shorten: Dsp["shorten"] = shorten;
  readonly lengthen: Dsp["lengthen"] = lengthen;
}
