// What the sealer and the opener agree on. docs/security.md draws the packets.

export const TAG_BYTES = 16;

/**
 * Keyup's RTP header extension, "KU" and a length of two words. The first is the packet's rollover
 * counter, which a late listener could not guess. The second counts the packets sealed under this
 * key, whoever the talker, so that one replay window serves any number of talkers.
 */
export const EXTENSION_HEAD = 0x4b550002;
export const EXTENSION_BYTES = 12;
/** The X bit in the first byte of an RTP header. */
export const HAS_EXTENSION = 0x10;

/** An SRTCP packet's header and SSRC stay readable. */
export const RTCP_CLEAR_BYTES = 8;
export const RTCP_INDEX_BYTES = 4;
/** The E bit, above the SRTCP index. */
export const RTCP_ENCRYPTED = 0x80000000;

/** A longer voice packet is refused, which bounds the buffers. It would be 180 ms of G.711. */
export const MAX_SEALED_VOICE_BYTES = 1500;
