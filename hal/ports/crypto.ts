/** AES-128-GCM under one key, with 12-byte nonces and 16-byte tags. Both calls work in place. */
export interface Aead {
  /**
   * Authenticates `bytes[0, clearLength)`, encrypts `bytes[clearLength, length)`, and writes the
   * tag at `length`.
   */
  seal(nonce: Uint8Array, bytes: Uint8Array, clearLength: number, length: number): void;
  /** Undoes `seal`, given the same lengths. False if the tag is wrong; `bytes` are then spoilt. */
  open(nonce: Uint8Array, bytes: Uint8Array, clearLength: number, length: number): boolean;
}

/** The platform's own primitives. The firmware implements no cipher and no hash. */
export interface Crypto {
  aead(key: Uint8Array): Aead;
  /** Encrypts one 16-byte block with AES-128, which SRTP's key derivation needs. */
  aesBlock(key: Uint8Array, block: Uint8Array): Uint8Array;
  hmacSha256(key: Uint8Array, message: Uint8Array): Uint8Array;
  /** For SIP digest authentication, and as the checksum of stored settings. */
  md5(message: Uint8Array): Uint8Array;
}
