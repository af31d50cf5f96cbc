// With keys, a handset and its server seal each SIP message that could start or end a call.
// docs/security.md has the scheme.
import type { Crypto } from "../../hal/ports/crypto.js";
import { isChallenge, isSuccess, type SipMessage } from "./sip.js";
import { header } from "./sip-headers.js";
import { bytesOf, parameter } from "./sip-text.js";
import { fromHex, toHex } from "./text.js";

const SEAL_BYTES = 8;

export type Sealer = "handset" | "server";

/**
 * The others change nothing, or may come from a proxy, which has no key. That leaves out the probes
 * of a call, so that they stay cheap.
 */
export function needsSeal(message: SipMessage): boolean {
  const { status, method } = message;
  if (status === 0) return method !== "ACK" && method !== "OPTIONS";
  if (status < 200 || isChallenge(message) || method === "BYE" || method === "CANCEL") return false;
  return method !== "OPTIONS" || !isSuccess(message);
}

/** `message`, with a seal if it needs one and there is a key. */
export function sealed(
  crypto: Crypto,
  key: string | undefined,
  by: Sealer,
  message: SipMessage,
): SipMessage {
  if (key === undefined || !needsSeal(message)) return message;
  const seal = `Keyup-Seal: ${sealOf(crypto, key, by, message)}`;
  return { ...message, headers: [...message.headers, seal] };
}

export function isSealed(
  crypto: Crypto,
  key: string | undefined,
  by: Sealer,
  message: SipMessage,
): boolean {
  const seal = header(message.headers, "keyup-seal");
  if (key === undefined || seal?.length !== 2 * SEAL_BYTES) return false;
  const right = sealOf(crypto, key, by, message);
  let difference = 0;
  for (let at = 0; at < right.length; at++)
    difference |= right.charCodeAt(at) ^ seal.charCodeAt(at);
  return difference === 0;
}

/** Each of the server's INVITEs to one contact has a higher serial, so a recording rings nothing. */
export function serialHeader(serial: number): string {
  return `Keyup-Serial: ${serial}`;
}

export function serialIn({ headers }: SipMessage): number {
  return Number(header(headers, "keyup-serial") ?? 0);
}

/** Covers only what a proxy leaves alone. A body is proved by the keys that come of it. */
function sealOf(crypto: Crypto, key: string, by: Sealer, message: SipMessage): string {
  const { status, method, uri, via, from, to, callId, cseq } = message;
  const branch = parameter(via[via.length - 1] as string, "branch");
  const rings = by === "server" && status === 0 && method === "INVITE";
  const ring = rings ? `\n${uri.slice(0, uri.indexOf("@"))}\n${serialIn(message)}` : "";
  const text = `sip from ${by}\n${status}\n${cseq} ${method}\n${callId}\n${branch}\n${from}\n${to}${ring}`;
  return toHex(
    crypto.hmacSha256(fromHex(key) as Uint8Array, bytesOf(text)).subarray(0, SEAL_BYTES),
  );
}
