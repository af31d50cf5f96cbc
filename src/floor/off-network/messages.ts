// The fields of each message that an off-network handset sends. `Floor.send` adds the rest.

import { padToWord } from "../../wire/floor-fields.js";
import {
  durationOf,
  type FloorFields,
  type QueuedUser,
  type QueueInfo,
} from "../../wire/floor-message.js";
import { encodeUtf8 } from "../../wire/text.js";
import { type Claim, type FloorRules, indicatorFor } from "../rank.js";

/** An ESP-NOW 2 datagram has 1,470 bytes, of which protection and the link may need 60. */
export const MAX_FLOOR_BYTES = 1410;

/** The header, Duration, SSRC, Floor Priority, Queue Size, Floor Indicator and sequence number. */
const GRANTED_BYTES = 40;
/** A queued user's SSRC and Queue Info. */
const QUEUED_BYTES = 12;

/** Who asks, and with what rank: for Floor Request and Floor Queue Position Request. */
export function claimFields(claim: Claim, rules: FloorRules): FloorFields {
  const indicator = indicatorFor(claim, rules);
  return { priority: claim.priority, userId: claim.member.uri, indicator };
}

export function takenFields(claim: Claim, rules: FloorRules): FloorFields {
  const fields = claimFields(claim, rules);
  fields.grantedParty = claim.member.uri;
  fields.subjectSsrc = claim.ssrc;
  return fields;
}

/** Every queued user is listed by SSRC, and by name too for as far as the datagram has room. */
export function grantedFields(
  grantee: Claim,
  queued: readonly Claim[],
  rules: FloorRules,
): FloorFields {
  let room = MAX_FLOOR_BYTES - GRANTED_BYTES - nameBytes(grantee) - QUEUED_BYTES * queued.length;
  const queue = queued.map((claim, index): QueuedUser => {
    const entry = queuedFields(claim, index + 1);
    room -= nameBytes(claim);
    return room >= 0 ? entry : { subjectSsrc: claim.ssrc, queueInfo: entry.queueInfo };
  });
  const durationS = durationOf(rules.talkLimitMs);
  return { ...claimFields(grantee, rules), subjectSsrc: grantee.ssrc, durationS, queue };
}

export function queuedFields(claim: Claim, position: number): QueuedUser {
  const queueInfo: QueueInfo = { position, priority: claim.priority };
  return { subjectSsrc: claim.ssrc, queuedUserId: claim.member.uri, queueInfo };
}

function nameBytes({ member }: Claim): number {
  return padToWord(2 + encodeUtf8(member.uri).length);
}
