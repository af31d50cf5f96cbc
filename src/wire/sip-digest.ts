// Digest authentication with MD5 (RFC 3261 22.4, RFC 2617).
import type { Crypto } from "../../hal/ports/crypto.js";
import { bytesOf, quoted, splitList, textOf, valueIn } from "./sip-text.js";
import { encodeUtf8, toHex } from "./text.js";

/** The parameters of a challenge, or of the credentials that answer one. "" is absent. */
export interface Digest {
  readonly realm: string;
  readonly nonce: string;
  readonly opaque: string;
  readonly qop: string;
  readonly username: string;
  readonly uri: string;
  readonly nc: string;
  readonly cnonce: string;
  readonly response: string;
}

const SCHEME = "digest ";

/** Undefined for another scheme or algorithm, or if the only protection on offer is not `auth`. */
export function decodeDigest(header: string): Digest | undefined {
  if (header.slice(0, SCHEME.length).toLowerCase() !== SCHEME) return undefined;
  const items = splitList(header.slice(SCHEME.length), ",");
  const value = (name: string): string => valueIn(items, name) ?? "";
  const qop = value("qop");
  if ((value("algorithm") || "MD5").toUpperCase() !== "MD5" || !value("nonce")) return undefined;
  if (qop && !splitList(qop, ",").includes("auth")) return undefined;
  return {
    realm: value("realm"),
    nonce: value("nonce"),
    opaque: value("opaque"),
    qop: qop && "auth",
    username: value("username"),
    uri: value("uri"),
    nc: value("nc"),
    cnonce: value("cnonce"),
    response: value("response").toLowerCase(),
  };
}

export function encodeChallenge(realm: string, nonce: string, stale: boolean): string {
  return `Digest realm=${quoted(realm)},nonce="${nonce}",qop="auth"${stale ? ",stale=true" : ""}`;
}

export function encodeCredentials(digest: Digest): string {
  const { username, realm, nonce, uri, response, opaque, qop, nc, cnonce } = digest;
  return (
    `Digest username=${quoted(username)},realm=${quoted(realm)},nonce=${quoted(nonce)}` +
    `,uri=${quoted(uri)},response="${response}"` +
    (qop && `,qop=auth,nc=${nc},cnonce="${cnonce}"`) +
    (opaque && `,opaque=${quoted(opaque)}`)
  );
}

/** What `digest.response` must be for someone who knows the password. */
export function digestResponse(
  crypto: Pick<Crypto, "md5">,
  { username, realm, nonce, uri, qop, nc, cnonce }: Digest,
  method: string,
  password: string,
): string {
  const hash = (text: string): string => toHex(crypto.md5(bytesOf(text)));
  const secret = hash(`${username}:${realm}:${textOf(encodeUtf8(password))}`);
  const count = qop && `${nc}:${cnonce}:${qop}:`;
  return hash(`${secret}:${nonce}:${count}${hash(`${method}:${uri}`)}`);
}
