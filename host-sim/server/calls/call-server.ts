// The server's SIP socket: it decides whose request a datagram is, and hands it on.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Alarm } from "../../../hal/ports/clock.js";
import type { Endpoint, Socket } from "../../../hal/ports/link.js";
import { token } from "../../../src/call/on-network/dialog.js";
import { Transactions } from "../../../src/call/on-network/transactions.js";
import { decodeSip, encodeSip, responseTo, type SipMessage, tagOf } from "../../../src/wire/sip.js";
import { ALLOW } from "../../../src/wire/sip-invitation.js";
import { uriIn } from "../../../src/wire/sip-text.js";
import type { Fleet, User } from "../../formats/fleet.js";
import type { Conferences } from "../conference.js";
import type { ServerLog } from "../events.js";
import { Allowance } from "./allowance.js";
import { Authenticator } from "./authenticator.js";
import { Directory } from "./directory.js";
import type { Exchange } from "./exchange.js";
import { Legs } from "./legs.js";
import { MediaPlane } from "./media-plane.js";
import { Negotiator } from "./negotiator.js";
import { Registrar } from "./registrar.js";
import { route } from "./routing.js";
import { endpointText, Strangers, sameEndpoint } from "./strangers.js";
import type { Incoming, Leg, Subscriber } from "./subscriber.js";

const MAX_TRANSACTIONS_PER_USER = 16;
export const USER_REQUESTS_PER_SECOND = 25;
const SWEEP_EVERY_MS = 1000;

export interface CallServerOptions {
  readonly sipPort: number;
  readonly log?: ServerLog;
}

/** A request whose sender has proved nothing yet. */
interface Arrival {
  readonly request: SipMessage;
  readonly source: Endpoint;
  readonly bytes: number;
}

/** Whether the server admits only those who know a password. */
export function hasPasswords(fleet: Fleet): boolean {
  return [...fleet.users.values()].some((user) => user.password !== undefined);
}

export class CallServer {
  readonly #ports: NetworkPorts;
  readonly #log: ServerLog;
  readonly #socket: Socket;
  readonly #plane: MediaPlane;
  readonly #strangers: Strangers;
  readonly #authenticator: Authenticator | undefined;
  readonly #registrar: Registrar;
  readonly #subscribers = new Map<User, Subscriber>();
  readonly #exchange: Exchange;
  readonly #sweeper: Alarm;
  #dropped = 0;

  constructor(
    ports: NetworkPorts,
    fleet: Fleet,
    conferences: Conferences,
    { sipPort, log = () => {} }: CallServerOptions,
  ) {
    const { clock, link } = ports;
    this.#ports = ports;
    this.#strangers = new Strangers(ports);
    this.#log = (event) => {
      if (event.type !== "refused" || this.#strangers.mayLog()) log(event);
    };
    this.#socket = link.open(sipPort, (bytes, address, port) =>
      this.#receive(bytes, { address, port }),
    );
    this.#plane = new MediaPlane(ports, sipPort);
    this.#authenticator = hasPasswords(fleet) ? new Authenticator(ports, fleet.domain) : undefined;
    const legs = new Legs(ports, sipPort, this.#plane, this.#log);
    const negotiator = new Negotiator(ports, fleet.codec, this.#plane, legs);
    const subscribers = this.#subscribers;
    const directory = new Directory(fleet);
    this.#registrar = new Registrar(clock, legs, this.#strangers, log);
    this.#exchange = { clock, fleet, directory, conferences, legs, negotiator, subscribers };
    this.#sweeper = clock.alarm(() => this.#sweep());
    this.#sweep();
  }

  /** Datagrams dropped as malformed, forged, replayed, from a stranger or over a limit. */
  get dropped(): number {
    return this.#dropped + this.#plane.dropped;
  }

  /** Says BYE once to everyone in a call, and closes the sockets. */
  close(): void {
    for (const subscriber of this.#subscribers.values()) {
      subscriber.privateCall?.end();
      for (const leg of subscriber.legs) this.#exchange.legs.hangUp(leg);
    }
    for (const { transactions } of this.#subscribers.values()) transactions.clear();
    this.#sweeper.set(Infinity);
    this.#socket.close();
    this.#plane.close();
  }

  #receive(bytes: Uint8Array, source: Endpoint): void {
    const message = this.#strangers.admits(source) ? decodeSip(bytes) : undefined;
    if (message === undefined) {
      this.#dropped++;
      return;
    }
    const isRequest = message.status === 0;
    const user = this.#exchange.directory.user(uriIn(isRequest ? message.from : message.to));
    const subscriber = user && this.#subscribers.get(user);
    if (subscriber?.transactions.absorb(message, source)) return;
    if (isRequest)
      this.#onRequest({ request: message, source, bytes: bytes.length }, user, subscriber);
    else this.#dropped++;
  }

  #onRequest(arrival: Arrival, user: User | undefined, known: Subscriber | undefined): void {
    const { request, source } = arrival;
    const { method } = request;
    const leg = known && [...known.legs].find((leg) => leg.dialog.has(request));
    // SIP cannot challenge an ACK or a CANCEL, and a probe is too frequent to be worth it. Each
    // counts only with the secret identifiers of its call.
    if (method === "ACK") {
      leg?.media.join();
    } else if (method === "CANCEL") {
      const cancels = known?.privateCall?.isCancelledBy(request, source);
      this.#reply(arrival, cancels ? 200 : 481);
      if (cancels) known?.privateCall?.end(487);
    } else if (!leg && (method === "BYE" || tagOf(request.to) !== undefined)) {
      this.#reply(arrival, 481);
    } else if (method === "OPTIONS" && (!leg || sameEndpoint(leg.source, source))) {
      if (leg) leg.media.heardAtMs = this.#ports.clock.nowMs();
      this.#reply(arrival, 200);
    } else if (!["REGISTER", "INVITE", "BYE", "OPTIONS"].includes(method)) {
      this.#reply(arrival, 405, `${ALLOW}, REGISTER`);
    } else {
      const subscriber = this.#admit(arrival, user);
      if (subscriber === undefined) return;
      // Leaving is never refused, or the call would linger.
      if (method === "BYE" || subscriber.requests.take(1, this.#ports.clock.nowMs())) {
        this.#serve({ request, source, subscriber }, leg);
      } else {
        this.#reply(arrival, 503);
      }
    }
  }

  #serve(incoming: Incoming, leg: Leg | undefined): void {
    const { request, subscriber } = incoming;
    const { legs, directory } = this.#exchange;
    if (leg) {
      this.#registrar.follow(incoming, leg.source);
      // Refusing a new offer leaves the call as it was.
      legs.respond(incoming, request.method === "INVITE" ? 488 : 200);
      if (request.method === "BYE") legs.drop(leg);
    } else if (request.method === "INVITE") {
      route(this.#exchange, incoming);
    } else if (directory.user(uriIn(request.to)) === subscriber.user) {
      this.#registrar.register(incoming);
    } else {
      legs.refuse(incoming, 403, `${subscriber.user.name} tried to register as someone else`);
    }
  }

  /** Challenges or refuses the sender, unless it is who it says it is. */
  #admit(arrival: Arrival, user: User | undefined): Subscriber | undefined {
    const { request, source } = arrival;
    const known = user && this.#subscribers.get(user);
    const familiar = sameEndpoint(known?.binding?.source, source);
    const verdict = this.#authenticator?.check(request, source, user, familiar);
    if (verdict?.is === "challenged") {
      this.#reply(arrival, 401, verdict.header);
      return undefined;
    }
    if (verdict?.is !== "refused" && user?.radio === "handset")
      return known ?? this.#subscribe(user);
    const otherwise = user ? `${user.name} is an LMR radio` : "no such user";
    const reason = verdict?.is === "refused" ? verdict.reason : otherwise;
    this.#reply(arrival, 403);
    this.#log({ type: "refused", from: endpointText(source), reason });
    return undefined;
  }

  #subscribe(user: User): Subscriber {
    const subscriber: Subscriber = {
      user,
      transactions: new Transactions(this.#ports.clock, this.#socket, MAX_TRANSACTIONS_PER_USER),
      requests: new Allowance(USER_REQUESTS_PER_SECOND, 2 * USER_REQUESTS_PER_SECOND),
      legs: new Set(),
      binding: undefined,
      privateCall: undefined,
      lane: undefined,
    };
    this.#subscribers.set(user, subscriber);
    return subscriber;
  }

  /** Answers once and remembers nothing. */
  #reply({ request, source, bytes }: Arrival, status: number, ...headers: string[]): void {
    const tag = token(this.#ports.random, 1);
    const reply = encodeSip(responseTo(request, source, status, tag, { headers }));
    if (this.#strangers.mayReply(bytes, reply.length)) this.#socket.send(reply, source);
    else this.#dropped++;
  }

  #sweep(): void {
    for (const subscriber of this.#subscribers.values()) {
      this.#registrar.expire(subscriber);
      for (const leg of subscriber.legs) this.#exchange.legs.probeIfSilent(leg);
    }
    this.#sweeper.set(this.#ports.clock.nowMs() + SWEEP_EVERY_MS);
  }
}
