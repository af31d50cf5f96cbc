// The server's SIP socket: it decides whose request a datagram is, and hands it on.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Alarm } from "../../../hal/ports/clock.js";
import type { Endpoint, Socket } from "../../../hal/ports/link.js";
import { isTooBrief, SHORTEST_SESSION_S } from "../../../src/call/on-network/session-timer.js";
import { Transactions } from "../../../src/call/on-network/transactions.js";
import { decodeSip, encodeSip, type SipMessage, tagOf } from "../../../src/wire/sip.js";
import { headerList } from "../../../src/wire/sip-headers.js";
import { ALLOW } from "../../../src/wire/sip-invitation.js";
import { isSealed, needsSeal, sealed } from "../../../src/wire/sip-seal.js";
import { uriIn } from "../../../src/wire/sip-text.js";
import { isUpdatePacket } from "../../../src/wire/update-packet.js";
import type { Fleet, User } from "../../fleet/fleet.js";
import type { Conferences } from "../conference.js";
import type { ServerLog } from "../events.js";
import { UpdateServer } from "../updates/update-server.js";
import { Allowance } from "./allowance.js";
import { CallSlots } from "./call-slots.js";
import { Directory } from "./directory.js";
import { sameEndpoint } from "./endpoints.js";
import type { Exchange } from "./exchange.js";
import { type Arrival, Gate } from "./gate.js";
import { Legs } from "./legs.js";
import { MediaPlane } from "./media-plane.js";
import { Negotiator } from "./negotiator.js";
import { publish, reviewAffiliations } from "./publications.js";
import { Recalls } from "./recalls.js";
import { Registrar } from "./registrar.js";
import { Renewals } from "./renewals.js";
import { isAllowed, route } from "./routing.js";
import { Strangers } from "./strangers.js";
import type { Incoming, Leg, Subscriber } from "./subscriber.js";

const MAX_TRANSACTIONS_PER_USER = 16;
export const USER_REQUESTS_PER_SECOND = 25;
const SWEEP_EVERY_MS = 1000;
const ALLOW_HERE = `${ALLOW}, REGISTER, PUBLISH`;
const METHODS = ["REGISTER", "PUBLISH", "INVITE", "UPDATE", "INFO", "BYE", "OPTIONS"];
const ONLY_IN_A_CALL = ["UPDATE", "INFO", "BYE"];
/** What a request may require: a callee named in the body (RFC 5366), and a session timer. */
const OPTIONS = ["recipient-list-invite", "timer"];

export interface CallServerOptions {
  readonly sipPort: number;
  readonly log?: ServerLog;
  /** Whether the groups that are to be recorded really are. */
  readonly records?: boolean;
}

export class CallServer {
  readonly recalls: Recalls;
  /** It shares the SIP socket. */
  readonly updates: UpdateServer;
  readonly #ports: NetworkPorts;
  readonly #socket: Socket;
  readonly #plane: MediaPlane;
  readonly #strangers: Strangers;
  readonly #gate: Gate;
  readonly #registrar: Registrar;
  readonly #renewals: Renewals;
  readonly #subscribers = new Map<User, Subscriber>();
  readonly #exchange: Exchange;
  readonly #sweeper: Alarm;
  #groups: Fleet["groups"];
  #dropped = 0;

  constructor(
    ports: NetworkPorts,
    fleet: Fleet,
    conferences: Conferences,
    { sipPort, log = () => {}, records = false }: CallServerOptions,
  ) {
    const { clock, link } = ports;
    this.#ports = ports;
    this.#groups = fleet.groups;
    this.#strangers = new Strangers(ports, fleet.users.size);
    const limitedLog: ServerLog = (event) => {
      if (event.type !== "refused" || this.#strangers.mayLog()) log(event);
    };
    this.#socket = link.open(sipPort, (bytes, address, port) =>
      this.#receive(bytes, { address, port }),
    );
    this.#plane = new MediaPlane(ports, sipPort);
    const legs = new Legs(ports, sipPort, this.#plane, limitedLog);
    const negotiator = new Negotiator(ports, fleet, this.#plane, legs, records);
    const subscribers = this.#subscribers;
    const directory = new Directory(fleet);
    this.#gate = new Gate(ports, fleet, {
      socket: this.#socket,
      directory,
      strangers: this.#strangers,
      log: limitedLog,
    });
    this.#exchange = {
      clock,
      fleet,
      directory,
      conferences,
      legs,
      negotiator,
      subscribers,
      prearranged: new Map(),
      log,
    };
    this.#registrar = new Registrar(ports, this.#exchange, this.#strangers, log);
    this.updates = new UpdateServer(ports, fleet, (bytes, to) => this.#socket.send(bytes, to), log);
    this.updates.onReport = (user, source) => {
      const binding = subscribers.get(user)?.binding;
      if (binding && sameEndpoint(binding.source, source)) binding.heardAtMs = clock.nowMs();
    };
    this.recalls = new Recalls(this.#exchange);
    this.#renewals = new Renewals(clock, legs, this.#plane);
    this.#sweeper = clock.alarm(() => this.#sweep());
    this.#sweep();
  }

  /** Datagrams dropped as malformed, forged, replayed, from a stranger or over a limit. */
  get dropped(): number {
    return this.#dropped + this.#gate.dropped + this.#plane.dropped;
  }

  /** The fleet has changed. Whoever is in a call that it no longer allows is put out. */
  refresh(): void {
    const { fleet, directory, legs, prearranged } = this.#exchange;
    const before = this.#groups;
    this.#groups = fleet.groups;
    directory.refresh();
    this.#gate.refresh();
    this.updates.refresh();
    for (const [name, call] of prearranged) {
      if (fleet.groups.get(name) === before.get(name) && before.get(name)?.call === "prearranged")
        continue;
      call.end();
      prearranged.delete(name);
    }
    for (const [user, subscriber] of this.#subscribers) {
      for (const leg of subscriber.legs) if (!isAllowed(fleet, before, leg)) legs.hangUp(leg);
      reviewAffiliations(this.#exchange, subscriber);
      if (fleet.users.get(user.name) === user) continue;
      this.#registrar.remove(subscriber);
      subscriber.transactions.clear();
      this.#subscribers.delete(user);
    }
  }

  /** Says BYE once to everyone in a call, and closes the sockets. */
  close(): void {
    for (const call of this.#exchange.prearranged.values()) call.end();
    for (const subscriber of this.#subscribers.values()) {
      subscriber.privateCall?.end();
      for (const leg of subscriber.legs) this.#exchange.legs.hangUp(leg);
    }
    for (const { transactions } of this.#subscribers.values()) transactions.clear();
    this.#sweeper.set(Infinity);
    this.recalls.close();
    this.updates.close();
    this.#socket.close();
    this.#plane.close();
  }

  #receive(bytes: Uint8Array, source: Endpoint): void {
    if (isUpdatePacket(bytes)) {
      if (!this.updates.receive(bytes, source)) this.#dropped++;
      return;
    }
    const message = this.#strangers.admits(source) ? decodeSip(bytes) : undefined;
    if (message === undefined) {
      this.#dropped++;
      return;
    }
    const isRequest = message.status === 0;
    const user = this.#exchange.directory.user(uriIn(isRequest ? message.from : message.to));
    const subscriber = user && this.#subscribers.get(user);
    if (subscriber && this.#isForged(message, subscriber)) {
      this.#dropped++;
      return;
    }
    if (subscriber?.transactions.absorb(message, source)) return;
    if (isRequest)
      this.#onRequest({ request: message, source, bytes: bytes.length }, user, subscriber);
    else this.#dropped++;
  }

  /** A REGISTER may be from another client, and a proxy writes a CANCEL afresh. */
  #isForged(message: SipMessage, { binding, user }: Subscriber): boolean {
    if (!binding?.seals || !needsSeal(message) || message.method === "REGISTER") return false;
    if (message.method === "CANCEL" && binding.origin !== binding.source.address) return false;
    return !isSealed(this.#ports.crypto, user.key, "handset", message);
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
    } else if (!leg && (ONLY_IN_A_CALL.includes(method) || tagOf(request.to) !== undefined)) {
      this.#gate.replySealed(arrival, 481, method === "OPTIONS" ? user : undefined);
    } else if (method === "OPTIONS" && (!leg || sameEndpoint(leg.source, source))) {
      if (leg) leg.media.heardAtMs = this.#ports.clock.nowMs();
      this.#gate.reply(arrival, 200, ...(leg ? [] : [ALLOW_HERE]));
    } else if (!METHODS.includes(method)) {
      this.#gate.reply(arrival, 405, ALLOW_HERE);
    } else if (this.#gate.admits(arrival, user, sameEndpoint(known?.binding?.source, source))) {
      const subscriber = known ?? this.#subscribe(user);
      // Leaving is never refused, or the call would linger.
      if (method === "BYE" || subscriber.requests.take(1, this.#ports.clock.nowMs())) {
        this.#serve({ request, source, subscriber }, leg);
      } else {
        this.#gate.replySealed(arrival, 503, user);
      }
    }
  }

  #serve(incoming: Incoming, leg: Leg | undefined): void {
    const { request, subscriber } = incoming;
    const { legs, directory } = this.#exchange;
    const lacking = headerList(request.headers, "require").filter(
      (option) => !OPTIONS.includes(option),
    );
    if (lacking.length > 0) {
      legs.respond(incoming, 420, { headers: [`Unsupported: ${lacking.join(", ")}`] });
    } else if (isTooBrief(request)) {
      legs.respond(incoming, 422, { headers: [`Min-SE: ${SHORTEST_SESSION_S}`] });
    } else if (leg) {
      this.#registrar.follow(incoming, leg.source);
      if (["INVITE", "UPDATE"].includes(request.method)) this.#renewals.answer(incoming, leg);
      else legs.respond(incoming, 200);
      if (request.method === "BYE") legs.drop(leg);
    } else if (this.#registrar.turnsAway(incoming)) {
      return;
    } else if (request.method === "INVITE") {
      this.#registrar.followContact(incoming);
      route(this.#exchange, incoming);
    } else if (request.method === "PUBLISH") {
      publish(this.#exchange, incoming);
    } else if (directory.user(uriIn(request.to)) === subscriber.user) {
      this.#registrar.register(incoming);
    } else {
      legs.refuse(incoming, 403, `${subscriber.user.name} tried to register as someone else`);
    }
  }

  #subscribe(user: User): Subscriber {
    const { clock, crypto } = this.#ports;
    const encode = (message: SipMessage): Uint8Array =>
      encodeSip(sealed(crypto, user.key, "server", message), subscriber.binding?.isKeyup === true);
    const subscriber: Subscriber = {
      user,
      transactions: new Transactions(clock, this.#socket, MAX_TRANSACTIONS_PER_USER, encode),
      requests: new Allowance(USER_REQUESTS_PER_SECOND, 2 * USER_REQUESTS_PER_SECOND),
      legs: new CallSlots(),
      binding: undefined,
      contact: undefined,
      displaced: [],
      publications: new Map(),
      affiliations: new Set(),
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
      for (const leg of subscriber.legs) {
        this.#exchange.legs.probeIfSilent(leg);
        this.#renewals.keep(leg);
      }
    }
    this.#sweeper.set(this.#ports.clock.nowMs() + SWEEP_EVERY_MS);
  }
}
