// What a client publishes (RFC 3903): its settings, which change nothing here, and its affiliations.
import { header } from "../../../src/wire/sip-headers.js";
import {
  AFFILIATION_EVENT,
  decodeAffiliation,
  SETTINGS_EVENT,
} from "../../../src/wire/sip-publication.js";
import { decimal, splitList } from "../../../src/wire/sip-text.js";
import type { Group } from "../../fleet/fleet.js";
import type { Exchange } from "./exchange.js";
import type { Incoming, Subscriber } from "./subscriber.js";

const DEFAULT_EXPIRES_S = 3600;

export function publish(exchange: Exchange, incoming: Incoming): void {
  const { request, subscriber } = incoming;
  const { legs, clock, directory } = exchange;
  const { user, publications } = subscriber;
  const event = splitList(header(request.headers, "event") ?? "", ";")[0]?.toLowerCase();
  if (event !== SETTINGS_EVENT && event !== AFFILIATION_EVENT) {
    const headers = [`Allow-Events: ${SETTINGS_EVENT}, ${AFFILIATION_EVENT}`];
    legs.respond(incoming, 489, { headers });
    return;
  }
  if (!subscriber.binding) {
    legs.refuse(incoming, 480, `${user.name} is not registered`);
    return;
  }
  const match = header(request.headers, "sip-if-match");
  if (match !== undefined && match !== publications.get(event)?.tag) {
    legs.respond(incoming, 412);
    return;
  }
  const expiresS = decimal(header(request.headers, "expires")) ?? DEFAULT_EXPIRES_S;
  // 6: only a publication that exists can be refreshed without a body.
  if (match === undefined && request.body === "" && expiresS > 0) {
    legs.respond(incoming, 400);
    return;
  }

  const asked = event === AFFILIATION_EVENT && (expiresS === 0 ? [] : decodeAffiliation(request));
  if (asked) {
    const groups = asked.flatMap((uri) => directory.group(uri) ?? []);
    const allowed = groups.filter((group) => mayAffiliate(subscriber, group));
    affiliate(
      exchange,
      subscriber,
      allowed.map(({ name }) => name),
    );
    if (asked.length > 0 && allowed.length === 0) {
      legs.refuse(incoming, 403, `${user.name} is not a member, or has other settings for a group`);
      return;
    }
  }
  const tag = legs.newTag();
  publications.set(event, { tag, untilMs: clock.nowMs() + 1000 * expiresS });
  legs.respond(incoming, 200, { headers: [`SIP-ETag: ${tag}`, `Expires: ${expiresS}`] });
}

export function expirePublications(exchange: Exchange, subscriber: Subscriber): void {
  for (const [event, { untilMs }] of subscriber.publications) {
    if (untilMs > exchange.clock.nowMs()) continue;
    subscriber.publications.delete(event);
    if (event === AFFILIATION_EVENT) affiliate(exchange, subscriber, []);
  }
}

/** They last no longer than the client that made them. */
export function withdrawPublications(exchange: Exchange, subscriber: Subscriber): void {
  subscriber.publications.clear();
  affiliate(exchange, subscriber, []);
}

/** The fleet has changed. */
export function reviewAffiliations(exchange: Exchange, subscriber: Subscriber): void {
  const kept = [...subscriber.affiliations].filter((name) => {
    const group = exchange.fleet.groups.get(name);
    return group !== undefined && mayAffiliate(subscriber, group);
  });
  affiliate(exchange, subscriber, kept);
}

/** A handset affiliates only to wait for invitations, which in a chat would never come. */
function mayAffiliate({ user, binding }: Subscriber, { mode, members, call }: Group): boolean {
  const isOfUse = call === "prearranged" || !binding?.isKeyup;
  return mode === "on-network" && members.includes(user) && isOfUse;
}

function affiliate(
  { prearranged }: Exchange,
  subscriber: Subscriber,
  groups: readonly string[],
): void {
  const before = subscriber.affiliations;
  subscriber.affiliations = new Set(groups);
  for (const name of new Set([...before, ...groups])) {
    const isChanged = before.has(name) !== groups.includes(name);
    if (isChanged) prearranged.get(name)?.affiliationChanged(subscriber);
  }
}
