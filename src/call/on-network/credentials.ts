// The handset's side of digest authentication.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Settings } from "../../settings.js";
import { isChallenge, type SipMessage } from "../../wire/sip.js";
import {
  type Digest,
  decodeDigest,
  digestResponse,
  encodeCredentials,
} from "../../wire/sip-digest.js";
import { allHeaders } from "../../wire/sip-headers.js";
import { token } from "./dialog.js";
import { digestUserOf } from "./identity.js";

/** Keeps the last challenge of the server and of a proxy, so later requests need no new one. */
export class Credentials {
  readonly #ports: NetworkPorts;
  readonly #settings: Settings;
  #challenges: { readonly status: number; readonly asked: Digest; uses: number }[] = [];

  constructor(ports: NetworkPorts, settings: Settings) {
    this.#ports = ports;
    this.#settings = settings;
  }

  /** Whether `response` is a challenge that can be met. */
  learn(response: SipMessage): boolean {
    const { status, headers } = response;
    if (!isChallenge(response) || this.#settings.password === undefined) return false;
    const offered = allHeaders(headers, status === 401 ? "www-authenticate" : "proxy-authenticate");
    const asked = offered.map(decodeDigest).find((digest) => digest !== undefined);
    if (asked === undefined) return false;
    this.#challenges = this.#challenges.filter((challenge) => challenge.status !== status);
    this.#challenges.push({ status, asked, uses: 0 });
    return true;
  }

  sign(request: SipMessage): SipMessage {
    const { password = "" } = this.#settings;
    const headers = [...request.headers];
    for (const challenge of this.#challenges) {
      const digest = {
        ...challenge.asked,
        username: digestUserOf(this.#settings),
        uri: request.uri,
        nc: (++challenge.uses).toString(16).padStart(8, "0"),
        cnonce: token(this.#ports.random, 1),
      };
      const response = digestResponse(this.#ports.crypto, digest, request.method, password);
      const name = challenge.status === 401 ? "Authorization" : "Proxy-Authorization";
      headers.push(`${name}: ${encodeCredentials({ ...digest, response })}`);
    }
    return { ...request, headers };
  }
}
