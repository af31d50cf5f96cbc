import type { Crypto } from "../../../hal/ports/crypto.js";
import { IN_THE_CLEAR, type Protection } from "../../wire/protection.js";
import type { Sdp } from "../../wire/sdp.js";
import type { Call } from "../call.js";
import { legProtection } from "../keys.js";

/** What a handset and the server have each understood a call to be. */
export interface Terms {
  readonly kind: Call["kind"];
  /** The group or the other party, as the handset sees it. */
  readonly uri: string;
  readonly offer: Sdp;
  readonly answer: Sdp;
}

/**
 * Undefined unless both ends mean to encrypt, or neither does. The terms go into the keys, so
 * someone who rewrites the SIP cannot send a voice to another call, or open a microphone.
 */
export function agreedProtection(
  crypto: Crypto,
  key: string | undefined,
  { kind, uri, offer, answer }: Terms,
  side: "handset" | "server",
): Protection | undefined {
  if (key === undefined) return offer.nonce || answer.nonce ? undefined : IN_THE_CLEAR;
  if (!offer.nonce || !answer.nonce) return undefined;
  const context = `${kind} ${uri} ${answer.floor ? "floor" : "duplex"}`;
  return legProtection(crypto, key, {
    offerNonce: offer.nonce,
    answerNonce: answer.nonce,
    context,
    side,
  });
}
