import type { Dsp } from "../ports/dsp.js";

/** The DSP's C, bound in xs-dsp.c. */
export const NATIVE_DSP: Dsp = Object.freeze<Dsp>({
  encode: native("xs_keyup_encode"),
  decode: native("xs_keyup_decode"),
  level: native("xs_keyup_level"),
  copyBytes: native("xs_keyup_copy_bytes"),
  copySamples: native("xs_keyup_copy_samples"),
  mix: native("xs_keyup_mix"),
  tone: native("xs_keyup_tone"),
  playOut: native("xs_keyup_play_out"),
  shorten: native("xs_keyup_shorten"),
  lengthen: native("xs_keyup_lengthen"),
});
