// The server's side of digest authentication. It keeps nothing for a sender until that sender has
// shown that it receives at its address, and nothing at all for a name that is not in the fleet.

import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Endpoint } from "../../../hal/ports/link.js";
import { token } from "../../../src/call/on-network/dialog.js";
import type { SipMessage } from "../../../src/wire/sip.js";
import {
  type Digest,
  decodeDigest,
  digestResponse,
  encodeChallenge,
} from "../../../src/wire/sip-digest.js";
import { allHeaders } from "../../../src/wire/sip-headers.js";
import { bytesOf } from "../../../src/wire/sip-text.js";
import { toHex } from "../../../src/wire/text.js";
import type { User } from "../../fleet/fleet.js";
import { isSameSecret } from "../../sockets/same-secret.js";
import { endpointText } from "./endpoints.js";
import { Guesses } from "./guesses.js";
import { UsedNonces } from "./used-nonces.js";

const NONCE_LIFE_MS = 3_600_000;
const STAMP_DIGITS = 12;
const MAC_BYTES = 8;
/** A stamp is the time and a count, so that no two nonces are alike and later ones are greater. */
const STAMPS_PER_MS = 256;

export type Verdict =
  | { readonly is: "authentic"; readonly signedUri: string }
  | { readonly is: "challenged"; readonly header: string }
  | { readonly is: "refused"; readonly reason: string };

export class Authenticator {
  readonly #ports: NetworkPorts;
  readonly realm: string;
  readonly #secret: Uint8Array;
  readonly #guesses: Guesses;
  readonly #used = new Map<User, UsedNonces>();
  #lastStamp = 0;

  constructor(ports: NetworkPorts, realm: string) {
    this.#ports = ports;
    this.realm = realm;
    this.#secret = bytesOf(token(ports.random, 4));
    this.#guesses = new Guesses(ports.clock);
  }

  /**
   * @param user Whom the request claims to be from. A stranger is treated as a wrong password.
   * @param familiar Whether that user is registered from `source`, and so cannot be locked out.
   */
  check(request: SipMessage, source: Endpoint, user: User | undefined, familiar: boolean): Verdict {
    const digest = allHeaders(request.headers, "authorization")
      .map(decodeDigest)
      .find((digest) => digest?.realm === this.realm);
    if (digest === undefined) return this.#challenge(source, false);
    const stamp = this.#stampOf(digest.nonce, source);
    if (stamp === undefined) return this.#challenge(source, true);
    if (user === undefined) return { is: "refused", reason: "no such user" };
    if (user.password === undefined) {
      return { is: "refused", reason: `${user.name} has no password in the fleet` };
    }
    if (!familiar && this.#guesses.exhausted(user, source.address)) {
      return { is: "refused", reason: `too many wrong passwords for ${user.name}` };
    }
    if (!this.#proves(digest, request.method, user.password)) {
      this.#guesses.wrong(user, source.address);
      return { is: "refused", reason: `wrong password for ${user.name}` };
    }
    // Two users may share a password, so the name that was signed must be the one that is claimed.
    if (!signedAs(digest, user))
      return { is: "refused", reason: `signed as other than ${user.name}` };
    const used = this.#used.get(user) ?? new UsedNonces();
    this.#used.set(user, used);
    const count = digest.qop ? Number.parseInt(digest.nc, 16) : 1;
    if (!used.take(stamp, count)) return this.#challenge(source, true);
    return { is: "authentic", signedUri: digest.uri };
  }

  #proves(digest: Digest, method: string, password: string): boolean {
    return isSameSecret(
      digest.response,
      digestResponse(this.#ports.crypto, digest, method, password),
    );
  }

  #challenge(source: Endpoint, stale: boolean): Verdict {
    this.#lastStamp = Math.max(this.#lastStamp + 1, this.#ports.clock.nowMs() * STAMPS_PER_MS);
    const nonce = this.#nonce(this.#lastStamp, source);
    const header = `WWW-Authenticate: ${encodeChallenge(this.realm, nonce, stale)}`;
    return { is: "challenged", header };
  }

  /** A nonce is good only from the address and port that it was sent to. */
  #nonce(stamp: number, source: Endpoint): string {
    const digits = stamp.toString(16).padStart(STAMP_DIGITS, "0");
    const mac = this.#ports.crypto.hmacSha256(
      this.#secret,
      bytesOf(`${digits} ${endpointText(source)}`),
    );
    return digits + toHex(mac.subarray(0, MAC_BYTES));
  }

  #stampOf(nonce: string, source: Endpoint): number | undefined {
    const stamp = Number.parseInt(nonce.slice(0, -2 * MAC_BYTES), 16);
    const fresh = this.#ports.clock.nowMs() - stamp / STAMPS_PER_MS < NONCE_LIFE_MS;
    return fresh && isSameSecret(nonce, this.#nonce(stamp, source)) ? stamp : undefined;
  }
}

/** Unless the fleet names them, clients sign as the user part of their address, or with its domain too. */
function signedAs({ username }: Digest, { uri, sipUri = uri, digestUser }: User): boolean {
  if (digestUser !== undefined) return username === digestUser;
  return sipUri === `sip:${username}` || sipUri.startsWith(`sip:${username}@`);
}
