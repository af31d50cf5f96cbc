// Where each user can be reached (RFC 3261 10.3). A user has one binding: the latest.
import type { Clock } from "../../../hal/ports/clock.js";
import type { Endpoint } from "../../../hal/ports/link.js";
import { uriOfContact } from "../../../src/call/on-network/dialog.js";
import { header, headerList } from "../../../src/wire/sip-headers.js";
import { decimal, parameter } from "../../../src/wire/sip-text.js";
import type { ServerLog } from "../events.js";
import { endpointText, originOf, sameEndpoint } from "./endpoints.js";
import type { Legs } from "./legs.js";
import type { Strangers } from "./strangers.js";
import type { Binding, Incoming, Subscriber } from "./subscriber.js";

const MAX_EXPIRES_S = 3600;

export class Registrar {
  readonly #clock: Clock;
  readonly #legs: Legs;
  readonly #strangers: Strangers;
  readonly #log: ServerLog;

  constructor(clock: Clock, legs: Legs, strangers: Strangers, log: ServerLog) {
    this.#clock = clock;
    this.#legs = legs;
    this.#strangers = strangers;
    this.#log = log;
  }

  register(incoming: Incoming): void {
    const { request, source, subscriber } = incoming;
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
      const origin = originOf(request, source);
      this.#bind(subscriber, { contact, source, origin, expiresAtMs: nowMs + 1000 * expiresS });
    } else if (asked.some(({ contact }) => contact === "*" || contact === subscriber.contact)) {
      this.#bind(subscriber, undefined);
    }
    const { binding } = subscriber;
    const leftS = Math.ceil(((binding?.expiresAtMs ?? nowMs) - nowMs) / 1000);
    const headers = binding ? [`Contact: <${binding.contact}>;expires=${leftS}`] : [];
    this.#legs.respond(incoming, 200, { headers });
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

  /** Calls go on: a client may refresh late, and one that is gone will fail its probe. */
  expire(subscriber: Subscriber): void {
    const expiresAtMs = subscriber.binding?.expiresAtMs ?? Infinity;
    if (expiresAtMs <= this.#clock.nowMs()) this.#record(subscriber, undefined);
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
    }
    subscriber.contact = binding?.contact;
    this.#record(subscriber, binding);
  }

  #record(subscriber: Subscriber, binding: Binding | undefined): void {
    const old = subscriber.binding;
    const user = subscriber.user.name;
    this.#strangers.moved(old?.source, binding?.source);
    subscriber.binding = binding;
    if (old?.contact === binding?.contact) return;
    if (binding) this.#log({ type: "registered", user, from: endpointText(binding.source) });
    else if (old) this.#log({ type: "unregistered", user, from: endpointText(old.source) });
  }
}
