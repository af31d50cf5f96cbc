// Decides who is let in, and answers everyone else without remembering them.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Endpoint, Socket } from "../../../hal/ports/link.js";
import { token } from "../../../src/call/on-network/dialog.js";
import { encodeSip, responseTo, type SipMessage } from "../../../src/wire/sip.js";
import { decodeInvitation } from "../../../src/wire/sip-invitation.js";
import { sealed } from "../../../src/wire/sip-seal.js";
import { uriIn } from "../../../src/wire/sip-text.js";
import type { Fleet, User } from "../../fleet/fleet.js";
import type { ServerLog } from "../events.js";
import { Authenticator } from "./authenticator.js";
import type { Directory } from "./directory.js";
import { endpointText } from "./endpoints.js";
import type { Strangers } from "./strangers.js";

/** A request whose sender has proved nothing yet. */
export interface Arrival {
  readonly request: SipMessage;
  readonly source: Endpoint;
  readonly bytes: number;
}

export interface GateParts {
  readonly socket: Socket;
  readonly directory: Directory;
  readonly strangers: Strangers;
  readonly log: ServerLog;
}

/** Whether the server admits only those who know a password. */
export function hasPasswords(fleet: Fleet): boolean {
  return [...fleet.users.values()].some((user) => user.password !== undefined);
}

export function hasKeys(fleet: Fleet): boolean {
  return [...fleet.users.values()].some((user) => user.key !== undefined);
}

export class Gate {
  dropped = 0;
  readonly #parts: GateParts;
  readonly #ports: NetworkPorts;
  readonly #fleet: Fleet;
  #authenticator: Authenticator | undefined;
  /** A repeated request must get the same tag, though nothing was kept (RFC 3261 8.2.7). */
  readonly #tag: string;

  constructor(ports: NetworkPorts, fleet: Fleet, parts: GateParts) {
    this.#parts = parts;
    this.#ports = ports;
    this.#fleet = fleet;
    this.refresh();
    this.#tag = token(ports.random, 1);
  }

  /** Nonces that have been given out stay good, unless the domain has changed. */
  refresh(): void {
    const { domain } = this.#fleet;
    if (!hasPasswords(this.#fleet)) this.#authenticator = undefined;
    else if (this.#authenticator?.realm !== domain)
      this.#authenticator = new Authenticator(this.#ports, domain);
  }

  /**
   * Challenges or refuses the sender, unless it is who it says it is.
   * @param familiar Whether `user` is registered from where the request came.
   */
  admits(arrival: Arrival, user: User | undefined, familiar: boolean): user is User {
    const { request, source } = arrival;
    const verdict = this.#authenticator?.check(request, source, user, familiar);
    if (verdict?.is === "challenged") this.reply(arrival, 401, verdict.header);
    else if (verdict?.is === "refused") this.#refuse(arrival, 403, verdict.reason);
    else if (user === undefined) this.#refuse(arrival, 403, "no such user");
    else if (user.radio !== "handset") this.#refuse(arrival, 403, `${user.name} is an LMR radio`);
    else if (!verdict || this.#covers(verdict.signedUri, request)) return true;
    else this.#refuse(arrival, 400, `${user.name}'s digest is for another URI`);
    return false;
  }

  reply(arrival: Arrival, status: number, ...headers: string[]): void {
    this.#send(
      arrival,
      responseTo(arrival.request, arrival.source, status, this.#tag, { headers }),
    );
  }

  /** For what stays true whoever has asked. Any other seal could be had by a forger, and passed on. */
  replySealed(arrival: Arrival, status: number, user: User | undefined): void {
    const response = responseTo(arrival.request, arrival.source, status, this.#tag);
    this.#send(arrival, sealed(this.#ports.crypto, user?.key, "server", response));
  }

  #send({ source, bytes }: Arrival, response: SipMessage): void {
    const { socket, strangers } = this.#parts;
    const reply = encodeSip(response);
    if (strangers.mayReply(bytes, reply.length)) socket.send(reply, source);
    else this.dropped++;
  }

  #refuse(arrival: Arrival, status: number, reason: string): void {
    this.reply(arrival, status);
    this.#parts.log({ type: "refused", from: endpointText(arrival.source), reason });
  }

  /**
   * Whether a digest of this URI is one for this request (RFC 2617 3.2.2.5). A proxy may have
   * rewritten the Request-URI, which leaves the original in To, and some clients sign only the
   * server's address. But a digest that names a group or a user can call no other.
   */
  #covers(signedUri: string, request: SipMessage): boolean {
    const { directory } = this.#parts;
    const signed = directory.keyOf(signedUri);
    const inFleet = directory.group(signedUri) ?? directory.user(signedUri);
    const uris =
      request.method === "INVITE" && inFleet
        ? [decodeInvitation(request).target ?? request.uri]
        : [request.uri, uriIn(request.to)];
    return signed === "" || uris.some((uri) => directory.keyOf(uri) === signed);
  }
}
