// Where each user can be reached (RFC 3261 10.3). A user has one binding: the latest.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Clock } from "../../../hal/ports/clock.js";
import type { Endpoint } from "../../../hal/ports/link.js";
import { uriOfContact } from "../../../src/call/on-network/dialog.js";
import { LOST_AFTER_MS } from "../../../src/call/on-network/registration.js";
import { BRISK, STANDARD } from "../../../src/call/on-network/transactions.js";
import { header, headerList } from "../../../src/wire/sip-headers.js";
import {
  affiliatedHeader,
  isFromFirstRelease,
  lowBatteryIn,
  NAME_IN_USE,
  SUPPORTS_KEYUP,
  supportsKeyup,
} from "../../../src/wire/sip-keyup.js";
import { isSealed } from "../../../src/wire/sip-seal.js";
import { decimal, parameter } from "../../../src/wire/sip-text.js";
import type { ServerLog } from "../events.js";
import { endpointText, originOf, sameEndpoint } from "./endpoints.js";
import type { Exchange } from "./exchange.js";
import type { Legs } from "./legs.js";
import { expirePublications, withdrawPublications } from "./publications.js";
import type { Strangers } from "./strangers.js";
import type { Binding, Incoming, Subscriber } from "./subscriber.js";

const MAX_EXPIRES_S = 3600;
const MAX_DISPLACED = 4;
/** Serials start from the REGISTER's number, so that they rise through a restart of the server. */
const SERIALS_PER_REGISTER = 0x10000;

export class Registrar {
  readonly #clock: Clock;
  readonly #crypto: NetworkPorts["crypto"];
  readonly #exchange: Exchange;
  readonly #legs: Legs;
  readonly #strangers: Strangers;
  readonly #log: ServerLog;

  constructor(ports: NetworkPorts, exchange: Exchange, strangers: Strangers, log: ServerLog) {
    this.#clock = ports.clock;
    this.#crypto = ports.crypto;
    this.#exchange = exchange;
    this.#legs = exchange.legs;
    this.#strangers = strangers;
    this.#log = log;
  }

  register(incoming: Incoming): void {
    const { request, subscriber } = incoming;
    const asked = headerList(request.headers, "contact").map((field) => {
      const seconds = parameter(field, "expires") ?? header(request.headers, "expires");
      const expiresS = Math.min(decimal(seconds) ?? MAX_EXPIRES_S, MAX_EXPIRES_S);
      return { contact: field === "*" && expiresS === 0 ? field : uriOfContact(field), expiresS };
    });
    if (asked.some(({ contact }) => contact === undefined)) {
      this.#legs.respond(incoming, 400);
      return;
    }
    const nowMs = this.#clock.nowMs();
    // A client that has moved names its old contact too, to remove it.
    const { contact, expiresS = 0 } = asked.find(({ expiresS }) => expiresS > 0) ?? {};
    if (contact !== undefined) {
      this.#bind(subscriber, this.#bindingFor(incoming, contact, nowMs + 1000 * expiresS));
    } else if (asked.some(({ contact }) => contact === "*" || contact === subscriber.contact)) {
      this.#bind(subscriber, undefined);
    }
    const { binding } = subscriber;
    const leftS = Math.ceil(((binding?.expiresAtMs ?? nowMs) - nowMs) / 1000);
    const headers = binding ? [`Contact: <${binding.contact}>;expires=${leftS}`] : [];
    if (supportsKeyup(request)) {
      const [name = ""] = subscriber.affiliations;
      const group = this.#exchange.fleet.groups.get(name);
      headers.push(SUPPORTS_KEYUP, ...(group ? [affiliatedHeader(group.uri)] : []));
    }
    this.#legs.respond(incoming, 200, { headers });
  }

  /**
   * Of two clients under one name, the one that came last stays in service. The other is refused
   * for as long as that one is heard from, or the two would displace each other for ever.
   */
  turnsAway(incoming: Incoming): boolean {
    const { request, source, subscriber } = incoming;
    const { binding, displaced, legs, user } = subscriber;
    if (binding === undefined) return false;
    const earlier =
      request.method === "REGISTER"
        ? displaced.find(({ callId }) => callId === request.callId)
        : !sameEndpoint(binding.source, source) &&
          displaced.find((it) => sameEndpoint(it.source, source));
    if (!earlier) return false;
    const heardAtMs = Math.max(binding.heardAtMs, ...[...legs].map(({ media }) => media.heardAtMs));
    if (this.#clock.nowMs() - heardAtMs > LOST_AFTER_MS) return false;
    const reason = `two handsets are set up as ${user.name}, and the one at ${endpointText(binding.source)} stays in service`;
    if (earlier.isReported) this.#legs.respond(incoming, 403, { headers: [NAME_IN_USE] });
    else this.#legs.refuse(incoming, 403, reason, NAME_IN_USE);
    earlier.isReported = true;
    return true;
  }

  /** The client that was at `from` has shown that it is now at the request's source. */
  follow({ request, source, subscriber }: Incoming, from: Endpoint): void {
    const { binding } = subscriber;
    const origin = originOf(request, source);
    if (binding && sameEndpoint(binding.source, from)) {
      this.#bind(subscriber, { ...binding, source, origin });
    }
    this.#legs.move(subscriber, from, source, origin);
  }

  /** A new call from the registered contact shows where that is now, as after a NAT's restart. */
  followContact(incoming: Incoming): void {
    const { binding } = incoming.subscriber;
    const contact = uriOfContact(header(incoming.request.headers, "contact") ?? "");
    if (binding && binding.contact === contact) this.follow(incoming, binding.source);
  }

  /** Calls go on: a client may refresh late, and one that is gone will fail its probe. */
  expire(subscriber: Subscriber): void {
    const expiresAtMs = subscriber.binding?.expiresAtMs ?? Infinity;
    if (expiresAtMs <= this.#clock.nowMs()) this.#record(subscriber, undefined);
    expirePublications(this.#exchange, subscriber);
  }

  #bindingFor(
    { request, source, subscriber }: Incoming,
    contact: string,
    expiresAtMs: number,
  ): Binding {
    const { callId, cseq } = request;
    const old = subscriber.binding?.callId === callId ? subscriber.binding : undefined;
    return {
      contact,
      source,
      origin: originOf(request, source),
      expiresAtMs,
      callId,
      isKeyup: supportsKeyup(request) || isFromFirstRelease(request),
      seals: isSealed(this.#crypto, subscriber.user.key, "handset", request),
      lowBatteryPercent: lowBatteryIn(request),
      serial: Math.max(old?.serial ?? 0, cseq * SERIALS_PER_REGISTER),
      heardAtMs: this.#clock.nowMs(),
    };
  }

  /** Ends the user's registration and calls. */
  remove(subscriber: Subscriber): void {
    this.#bind(subscriber, undefined);
  }

  #bind(subscriber: Subscriber, binding: Binding | undefined): void {
    if (binding && binding.contact === subscriber.contact) {
      const from = subscriber.binding?.source;
      if (from) this.#legs.move(subscriber, from, binding.source, binding.origin);
    } else {
      // Another contact is another handset, or the same one after a restart: the calls are over.
      subscriber.privateCall?.end();
      for (const leg of subscriber.legs) this.#legs.hangUp(leg);
      this.#displace(subscriber, binding);
    }
    if (binding) subscriber.transactions.pace = binding.isKeyup ? BRISK : STANDARD;
    subscriber.contact = binding?.contact;
    this.#record(subscriber, binding);
  }

  #displace(subscriber: Subscriber, by: Binding | undefined): void {
    const { binding: old, displaced } = subscriber;
    const newest = old && by ? [{ callId: old.callId, source: old.source, isReported: false }] : [];
    const others = [...newest, ...displaced].filter(({ callId }) => callId !== by?.callId);
    subscriber.displaced = others.slice(0, MAX_DISPLACED);
    withdrawPublications(this.#exchange, subscriber);
  }

  #record(subscriber: Subscriber, binding: Binding | undefined): void {
    const old = subscriber.binding;
    const user = subscriber.user.name;
    this.#strangers.moved(old?.source, binding?.source);
    subscriber.binding = binding;
    if (old?.contact !== binding?.contact) {
      if (binding) this.#log({ type: "registered", user, from: endpointText(binding.source) });
      else if (old) this.#log({ type: "unregistered", user, from: endpointText(old.source) });
    }
    const percent = binding?.lowBatteryPercent;
    if (percent !== undefined && percent !== old?.lowBatteryPercent) {
      this.#log({ type: "low-battery", user, percent });
    }
  }
}
