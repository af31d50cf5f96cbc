// Who may call what.

import { allowedType, type CallType } from "../../../src/floor/rank.js";
import type { Sdp } from "../../../src/wire/sdp.js";
import { decodeInvitation, sdpIn } from "../../../src/wire/sip-invitation.js";
import type { Fleet, Group, User } from "../../fleet/fleet.js";
import type { Conference } from "../conference.js";
import { callNameOf } from "../floor/private-call.js";
import type { Exchange } from "./exchange.js";
import type { Purpose } from "./negotiator.js";
import { prearrangedCallOf } from "./prearranged-call.js";
import { PrivateCall } from "./private-call.js";
import type { Incoming, Leg } from "./subscriber.js";

type Refusal = readonly [status: number, reason: string, ...headers: string[]];

/** TS 24.379 4.4 */
const NOT_AFFILIATED = 'Warning: 399 keyup "120 user is not affiliated to this group"';

/** Connects a new INVITE, or refuses it. The MCPTT info names the target, or else the URI does. */
export function route(exchange: Exchange, incoming: Incoming): void {
  const refusal = connect(exchange, incoming);
  if (refusal) exchange.legs.refuse(incoming, ...refusal);
}

/** Whether a call that is up may go on, now that the fleet has changed. */
export function isAllowed(
  { groups, privateCalls }: Fleet,
  groupsBefore: Fleet["groups"],
  { kind, name, subscriber }: Leg,
): boolean {
  if (kind === "monitor") return privateCalls.overriddenAudioTo.listeners.includes(subscriber.user);
  const group = groups.get(name);
  return (
    kind !== "group" ||
    (group === groupsBefore.get(name) && !!group?.members.includes(subscriber.user))
  );
}

function connect(exchange: Exchange, incoming: Incoming): Refusal | undefined {
  const { request, subscriber } = incoming;
  const { name } = subscriber.user;
  if (subscriber.binding === undefined) return [480, `${name} is not registered`];
  const { sessionType, target = request.uri, callType = "normal" } = decodeInvitation(request);
  const offer = sdpIn(request);
  if (offer === undefined) return [488, `${name} offers no G.711 voice that can be used`];
  const group = sessionType === "private" ? undefined : exchange.directory.group(target);
  if (group) return joinGroup(exchange, incoming, offer, group, sessionType);
  const callee = (sessionType ?? "private") === "private" && exchange.directory.user(target);
  if (callee) return callUser(exchange, incoming, offer, callee, callType);
  return [404, `${name} called a user or group that is not in the fleet`];
}

function joinGroup(
  exchange: Exchange,
  incoming: Incoming,
  offer: Sdp,
  group: Group,
  sessionType: string | undefined,
): Refusal | undefined {
  const { negotiator, conferences, legs } = exchange;
  const { subscriber } = incoming;
  const { user } = subscriber;
  if (!group.members.includes(user)) return [403, `${user.name} is not in ${group.name}`];
  if (group.mode !== "on-network") return [403, `${group.name} is an off-network group`];
  const fault = negotiator.faultIn(offer, user, false);
  if (fault !== undefined) return [488, fault];
  const accept = (purpose: Purpose): (() => void) => {
    const leg = negotiator.accept(incoming, offer, purpose);
    return () => legs.hangUp(leg);
  };
  const stays = sessionType !== "prearranged";
  if (group.call === "chat") {
    const conference = (): Conference => conferences.group(group);
    accept({ kind: "group", with: group, fullDuplex: false, conference });
  } else if (stays || subscriber.affiliations.has(group.name)) {
    prearrangedCallOf(exchange, group).admit(subscriber, stays, accept);
  } else {
    return [403, `${user.name} is not affiliated to ${group.name}`, NOT_AFFILIATED];
  }
  return undefined;
}

function callUser(
  exchange: Exchange,
  incoming: Incoming,
  offer: Sdp,
  user: User,
  asked: CallType,
): Refusal | undefined {
  const caller = incoming.subscriber;
  const callee = exchange.subscribers.get(user);
  if (!caller.user.mayCall) return [403, `${caller.user.name} may not place private calls`];
  if (callee === caller) return [403, `${user.name} called ${user.name}`];
  const needsFloor = exchange.fleet.privateCalls.duplex === "half";
  const fault = exchange.negotiator.faultIn(offer, caller.user, needsFloor);
  if (fault !== undefined) return [488, fault];
  const callType = allowedType(asked, caller.user, exchange.fleet.privateCalls.rules);
  const call = callNameOf([caller.user, user]);
  exchange.log({ type: "called", call, user: caller.user.name, callType, callee: user.name });
  // The caller's handset will answer the call that is already ringing it from the same user.
  if (callee && caller.privateCall?.isRingingFrom(callee))
    return [486, `${user.name} called first`];
  // Whoever dials has left any earlier private call, even if the BYE has not come.
  caller.privateCall?.end(486);
  if (callee?.binding === undefined) return [480, `${user.name} is not registered`];
  if (callType === "emergency" && !callee.privateCall?.isEmergency) callee.privateCall?.end(486);
  if (callee.privateCall) return [486, `${user.name} is in another call`];
  new PrivateCall(exchange, incoming, offer, callee, callType);
  return undefined;
}
