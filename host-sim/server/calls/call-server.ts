// The server's SIP socket: it decides whose request a datagram is, and hands it on.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Alarm } from "../../../hal/ports/clock.js";
import type { Endpoint, Socket } from "../../../hal/ports/link.js";
import { Transactions } from "../../../src/call/on-network/transactions.js";
import { decodeSip, tagOf } from "../../../src/wire/sip.js";
import { headerList } from "../../../src/wire/sip-headers.js";
import { ALLOW } from "../../../src/wire/sip-invitation.js";
import { uriIn } from "../../../src/wire/sip-text.js";
import type { Fleet, User } from "../../fleet/fleet.js";
import type { Conferences } from "../conference.js";
import type { ServerLog } from "../events.js";
import { Allowance } from "./allowance.js";
import { CallSlots } from "./call-slots.js";
import { Directory } from "./directory.js";
import { sameEndpoint } from "./endpoints.js";
import type { Exchange } from "./exchange.js";
import { type Arrival, Gate } from "./gate.js";
import { Legs } from "./legs.js";
import { MediaPlane } from "./media-plane.js";
import { Negotiator } from "./negotiator.js";
import { Recalls } from "./recalls.js";
import { Registrar } from "./registrar.js";
import { isAllowed, route } from "./routing.js";
import { Strangers } from "./strangers.js";
import type { Incoming, Leg, Subscriber } from "./subscriber.js";

const MAX_TRANSACTIONS_PER_USER = 16;
export const USER_REQUESTS_PER_SECOND = 25;
const SWEEP_EVERY_MS = 1000;
const ALLOW_HERE = `${ALLOW}, REGISTER`;
/** The one option that a request may require: a callee named in the body (RFC 5366). */
const OPTION = "recipient-list-invite";

export interface CallServerOptions {
  readonly sipPort: number;
  readonly log?: ServerLog;
}

export class CallServer {
  readonly recalls: Recalls;
  readonly #ports: NetworkPorts;
  readonly #socket: Socket;
  readonly #plane: MediaPlane;
  readonly #strangers: Strangers;
  readonly #gate: Gate;
  readonly #registrar: Registrar;
  readonly #subscribers = new Map<User, Subscriber>();
  readonly #exchange: Exchange;
  readonly #sweeper: Alarm;
  #groups: Fleet["groups"];
  #dropped = 0;

  constructor(
    ports: NetworkPorts,
    fleet: Fleet,
    conferences: Conferences,
    { sipPort, log = () => {} }: CallServerOptions,
  ) {
    const { clock, link } = ports;
    this.#ports = ports;
    this.#groups = fleet.groups;
    this.#strangers = new Strangers(ports);
    const limitedLog: ServerLog = (event) => {
      if (event.type !== "refused" || this.#strangers.mayLog()) log(event);
    };
    this.#socket = link.open(sipPort, (bytes, address, port) =>
      this.#receive(bytes, { address, port }),
    );
    this.#plane = new MediaPlane(ports, sipPort);
    const legs = new Legs(ports, sipPort, this.#plane, limitedLog);
    const negotiator = new Negotiator(ports, fleet, this.#plane, legs);
    const subscribers = this.#subscribers;
    const directory = new Directory(fleet);
    this.#gate = new Gate(ports, fleet, {
      socket: this.#socket,
      directory,
      strangers: this.#strangers,
      log: limitedLog,
    });
    this.#registrar = new Registrar(clock, legs, this.#strangers, log);
    this.#exchange = { clock, fleet, directory, conferences, legs, negotiator, subscribers };
    this.recalls = new Recalls(this.#exchange);
    this.#sweeper = clock.alarm(() => this.#sweep());
    this.#sweep();
  }

  /** Datagrams dropped as malformed, forged, replayed, from a stranger or over a limit. */
  get dropped(): number {
    return this.#dropped + this.#gate.dropped + this.#plane.dropped;
  }

  /** The fleet has changed. Whoever is in a call that it no longer allows is put out. */
  refresh(): void {
    const { fleet, directory, legs } = this.#exchange;
    const before = this.#groups;
    this.#groups = fleet.groups;
    directory.refresh();
    this.#gate.refresh();
    for (const [user, subscriber] of this.#subscribers) {
      for (const leg of subscriber.legs) if (!isAllowed(fleet, before, leg)) legs.hangUp(leg);
      if (fleet.users.get(user.name) === user) continue;
      this.#registrar.remove(subscriber);
      subscriber.transactions.clear();
      this.#subscribers.delete(user);
    }
  }

  /** Says BYE once to everyone in a call, and closes the sockets. */
  close(): void {
    for (const subscriber of this.#subscribers.values()) {
      subscriber.privateCall?.end();
      for (const leg of subscriber.legs) this.#exchange.legs.hangUp(leg);
    }
    for (const { transactions } of this.#subscribers.values()) transactions.clear();
    this.#sweeper.set(Infinity);
    this.recalls.close();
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
      leg?.media.confirm();
    } else if (method === "CANCEL") {
      const cancels = known?.privateCall?.isCancelledBy(request, source);
      this.#gate.reply(arrival, cancels ? 200 : 481);
      if (cancels) known?.privateCall?.end(487);
    } else if (!leg && (method === "BYE" || tagOf(request.to) !== undefined)) {
      this.#gate.reply(arrival, 481);
    } else if (method === "OPTIONS" && (!leg || sameEndpoint(leg.source, source))) {
      if (leg) leg.media.heardAtMs = this.#ports.clock.nowMs();
      this.#gate.reply(arrival, 200, ...(leg ? [] : [ALLOW_HERE]));
    } else if (!["REGISTER", "INVITE", "BYE", "OPTIONS"].includes(method)) {
      this.#gate.reply(arrival, 405, ALLOW_HERE);
    } else if (this.#gate.admits(arrival, user, sameEndpoint(known?.binding?.source, source))) {
      const subscriber = known ?? this.#subscribe(user);
      // Leaving is never refused, or the call would linger.
      if (method === "BYE" || subscriber.requests.take(1, this.#ports.clock.nowMs())) {
        this.#serve({ request, source, subscriber }, leg);
      } else {
        this.#gate.reply(arrival, 503);
      }
    }
  }

  #serve(incoming: Incoming, leg: Leg | undefined): void {
    const { request, subscriber } = incoming;
    const { legs, directory, negotiator } = this.#exchange;
    const lacking = headerList(request.headers, "require").filter((option) => option !== OPTION);
    if (lacking.length > 0) {
      legs.respond(incoming, 420, { headers: [`Unsupported: ${lacking.join(", ")}`] });
    } else if (leg) {
      this.#registrar.follow(incoming, leg.source);
      if (request.method === "INVITE") negotiator.renew(incoming, leg);
      else legs.respond(incoming, 200);
      if (request.method === "BYE") legs.drop(leg);
    } else if (request.method === "INVITE") {
      route(this.#exchange, incoming);
    } else if (directory.user(uriIn(request.to)) === subscriber.user) {
      this.#registrar.register(incoming);
    } else {
      legs.refuse(incoming, 403, `${subscriber.user.name} tried to register as someone else`);
    }
  }

  #subscribe(user: User): Subscriber {
    const subscriber: Subscriber = {
      user,
      transactions: new Transactions(this.#ports.clock, this.#socket, MAX_TRANSACTIONS_PER_USER),
      requests: new Allowance(USER_REQUESTS_PER_SECOND, 2 * USER_REQUESTS_PER_SECOND),
      legs: new CallSlots(),
      binding: undefined,
      contact: undefined,
      privateCall: undefined,
      lastSockets: undefined,
      ringing: undefined,
    };
    this.#subscribers.set(user, subscriber);
    return subscriber;
  }

  #sweep(): void {
    for (const subscriber of this.#subscribers.values()) {
      this.#registrar.expire(subscriber);
      for (const leg of subscriber.legs) this.#exchange.legs.probeIfSilent(leg);
    }
    this.#sweeper.set(this.#ports.clock.nowMs() + SWEEP_EVERY_MS);
  }
}
