// What a fleet or scenario file may ask for. Each is far above what a real fleet needs.

export const MAX_FILE_BYTES = 8 * 2 ** 20;
/** Words, punctuation and gaps. Parsing costs memory by the token, whatever its length. */
export const MAX_TOKENS = 3_000_000;
export const MAX_NESTING = 32;
export const MAX_VALUE_LENGTH = 1024;
/** Keys and values, with each alias counted as all that it stands for. */
export const MAX_VALUES = 1_000_000;
export const MAX_MISTAKES = 100;

export const MAX_USERS = 20_000;
export const MAX_GROUPS = 5_000;
/** Queue Info gives a position in one octet, and 254 and 255 have other meanings. */
export const MAX_QUEUE = 253;
/** Floor Granted gives the limit in seconds, in 16 bits. */
export const MAX_TALK_LIMIT_MS = 18 * 3_600_000;
export const MAX_CALL_LIMIT_MS = 24 * 3_600_000;

export const MAX_STEPS = 100_000;
/** A WAV file holds 4 GiB, which is 74 hours of a narrowband loudspeaker. */
export const MAX_DURATION_MS = 72 * 3_600_000;

export const MAX_WAV_BYTES = 256 * 2 ** 20;
export const MAX_CLIP_MS = 3_600_000;
