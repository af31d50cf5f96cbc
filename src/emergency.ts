// What an emergency may interrupt, and what may not interrupt one.
import { type CallType, claimOf } from "./floor/rank.js";
import type { OffNetworkGroup } from "./settings.js";
import { othersUrgency, type Status } from "./ui/status.js";
import type { FloorMessage } from "./wire/floor-message.js";
import { itemWithUri } from "./wire/stored-settings.js";

/** Whether an incoming call of this type must be turned down. */
export function isBusyFor(callType: CallType, status: Status): boolean {
  const isPressing = status.request.state !== "none";
  if (callType !== "emergency") return isPressing || hearsGroupEmergency(status);
  return isInEmergencyCall(status) || (isPressing && status.callType === "emergency");
}

/** Whether the group's emergency has first call on this user, who has none of their own. */
export function mustListen(status: Status): boolean {
  return hearsGroupEmergency(status) && status.callType !== "emergency";
}

/** Whether an emergency in the selected group brings the user back from the present call. */
export function mayBeRecalled(status: Status): boolean {
  return status.call !== undefined && status.call.kind !== "group" && !isInEmergencyCall(status);
}

/** Whether an off-network message shows a member transmitting an emergency, with the right to. */
export function showsEmergency(
  message: FloorMessage,
  { members, rules }: OffNetworkGroup,
): boolean {
  if (message.type !== "taken") return false;
  const member = itemWithUri(members, message.userId ?? message.grantedParty);
  if (member === undefined || member.receiveOnly) return false;
  return claimOf(member, message.ssrc, message, rules).callType === "emergency";
}

function hearsGroupEmergency({ call, talker, overriding }: Status): boolean {
  const isEmergency = talker?.callType === "emergency" || overriding?.callType === "emergency";
  return isEmergency && call?.kind === "group";
}

function isInEmergencyCall(status: Status): boolean {
  const isEmergency =
    status.callType === "emergency" || othersUrgency(status)?.callType === "emergency";
  return isEmergency && status.hasPrivateCall;
}
