import type { Rings } from "../audio/ring-audio.js";

/** The rings' C, bound in xs-rings.c. */
export const NATIVE_RINGS: Rings = Object.freeze<Rings>({
  open: native("xs_keyup_rings_open"),
  setCapturing: native("xs_keyup_rings_set_capturing"),
  read: native("xs_keyup_rings_read"),
  unread: native("xs_keyup_rings_unread"),
  setPlaying: native("xs_keyup_rings_set_playing"),
  write: native("xs_keyup_rings_write"),
  queued: native("xs_keyup_rings_queued"),
  underruns: native("xs_keyup_rings_underruns"),
});

/**
 * For a bus that is script: captures a period, and leaves the period to play in its place. Returns
 * whether the rings want the script.
 */
export const exchangePeriod: (period: Int16Array) => boolean = native("xs_keyup_rings_exchange");
