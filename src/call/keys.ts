// From the fleet's long-lived keys to the master keys of SRTP. docs/security.md has the scheme.
import type { Crypto } from "../../hal/ports/crypto.js";
import type { Random } from "../../hal/ports/random.js";
import { readUint32, writeUint32 } from "../wire/bytes.js";
import { IN_THE_CLEAR, type Protection } from "../wire/protection.js";
import { NONCE_BYTES } from "../wire/sdp.js";
import { type GroupProtection, type Liveness, SrtpGroup } from "../wire/srtp-group.js";
import { SrtpLeg } from "../wire/srtp-leg.js";
import { SESSION_ID_BYTES } from "../wire/srtp-sessions.js";
import { encodeUtf8, fromHex } from "../wire/text.js";

export type { GroupProtection };

const KEY_BYTES = 16;

export interface Leg {
  readonly offerNonce: Uint8Array;
  readonly answerNonce: Uint8Array;
  /** What else both ends must agree on. If they differ, no packet opens. */
  readonly context: string;
  readonly side: "handset" | "server";
}

const GROUP_IN_THE_CLEAR: GroupProtection = Object.freeze({
  ...IN_THE_CLEAR,
  sealControl: IN_THE_CLEAR.sealFloor,
  openControl: IN_THE_CLEAR.openFloor,
});

export function freshNonce(random: Random): Uint8Array {
  const nonce = new Uint8Array(NONCE_BYTES);
  for (let at = 0; at < NONCE_BYTES; at += 4) writeUint32(nonce, at, random.uint32());
  return nonce;
}

/**
 * Guards one call between a handset and the server. Call it once for each nonce that this side has
 * made: a second result for the same nonces would seal under the same key from the start again.
 */
export function legProtection(crypto: Crypto, keyHex: string, leg: Leg): Protection {
  // Each part keys the HMAC of the next, so bytes cannot be moved from one part to another.
  let secret = keyFrom(keyHex);
  for (const part of [leg.offerNonce, leg.answerNonce, encodeUtf8(leg.context)])
    secret = crypto.hmacSha256(secret, part);
  const up = crypto.hmacSha256(secret, encodeUtf8("from handset"));
  const down = crypto.hmacSha256(secret, encodeUtf8("from server"));
  return leg.side === "handset" ? new SrtpLeg(crypto, up, down) : new SrtpLeg(crypto, down, up);
}

/** Guards an off-network group for as long as it is selected. Without a key it is in the clear. */
export function groupProtection(
  crypto: Crypto,
  random: Random,
  keyHex: string | undefined,
  groupUri: string,
  liveness?: Liveness,
): GroupProtection {
  if (keyHex === undefined) return GROUP_IN_THE_CLEAR;
  const key = keyFrom(keyHex);
  const secret = crypto.hmacSha256(key, encodeUtf8(`group ${groupUri}`));
  const keyId = readUint32(crypto.hmacSha256(key, encodeUtf8(`key id ${groupUri}`)), 0);
  const keys = { keyId, masterOf: (id: Uint8Array) => crypto.hmacSha256(secret, id) };
  return new SrtpGroup(crypto, keys, freshNonce(random).subarray(0, SESSION_ID_BYTES), liveness);
}

function keyFrom(keyHex: string): Uint8Array {
  const key = fromHex(keyHex);
  if (key?.length !== KEY_BYTES) throw new RangeError("a key is 32 hexadecimal digits");
  return key;
}
