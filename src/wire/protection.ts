/**
 * Guards the packets of one call. Each method lends its result until the next call of any of
 * them. `seal` leaves its argument unchanged; `open` may overwrite it, and gives undefined for a
 * packet that is malformed, forged or replayed.
 */
export interface Protection {
  readonly encrypted: boolean;
  sealVoice(packet: Uint8Array): Uint8Array;
  openVoice(packet: Uint8Array): Uint8Array | undefined;
  sealFloor(packet: Uint8Array): Uint8Array;
  openFloor(packet: Uint8Array): Uint8Array | undefined;
}

function unchanged(packet: Uint8Array): Uint8Array {
  return packet;
}

/** For a fleet without keys. */
export const IN_THE_CLEAR: Protection = Object.freeze({
  encrypted: false,
  sealVoice: unchanged,
  openVoice: unchanged,
  sealFloor: unchanged,
  openFloor: unchanged,
});
