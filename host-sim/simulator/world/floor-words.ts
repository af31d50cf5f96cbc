import {
  DENY_CAUSE,
  type FloorMessage,
  type FloorMessageType,
  INDICATOR,
  POSITION_NOT_DISCLOSED,
  POSITION_NOT_QUEUED,
  REVOKE_CAUSE,
  SUBTYPE,
} from "../../../src/wire/floor-message.js";
import { nameOf } from "../../../src/wire/mcptt-id.js";

export const FLOOR_NAMES: Readonly<Record<FloorMessageType, string>> = {
  request: "Floor Request",
  granted: "Floor Granted",
  taken: "Floor Taken",
  deny: "Floor Deny",
  release: "Floor Release",
  idle: "Floor Idle",
  revoke: "Floor Revoke",
  "queue-position-request": "Floor Queue Position Request",
  "queue-position-info": "Floor Queue Position Info",
  ack: "Floor Ack",
};

const POSITION_WORDS: Readonly<Record<number, string>> = {
  [POSITION_NOT_QUEUED]: "not queued",
  [POSITION_NOT_DISCLOSED]: "position not disclosed",
};

/** The fields that a reader of a chart cares about, such as "ana, dual floor". */
export function floorDetail(message: FloorMessage): string {
  const { type, priority, reject, queueInfo, queue, ackedSubtype, indicator = 0 } = message;
  const user = message.grantedParty ?? message.queuedUserId ?? message.userId;
  const acked = keyOf(SUBTYPE, ackedSubtype);
  const waiting = queue?.map(({ queuedUserId }) => nameOf(queuedUserId ?? "")) ?? [];
  return [
    user !== undefined && nameOf(user),
    type === "request" && priority !== undefined && `priority ${priority}`,
    reject && causeWords(type === "revoke" ? REVOKE_CAUSE : DENY_CAUSE, reject.cause),
    queueInfo && (POSITION_WORDS[queueInfo.position] ?? `position ${queueInfo.position}`),
    waiting.length > 0 && `queue: ${waiting.join(" then ")}`,
    acked && `of ${FLOOR_NAMES[acked]}`,
    indicator & INDICATOR.emergency && "emergency",
    indicator & INDICATOR.imminentPeril && "imminent peril",
    indicator & INDICATOR.dual && "dual floor",
  ]
    .filter(Boolean)
    .join(", ");
}

function causeWords(causes: Readonly<Record<string, number>>, cause: number): string {
  const words = keyOf(causes, cause)?.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return words ?? `cause ${cause}`;
}

function keyOf<Key extends string>(
  table: Readonly<Record<Key, number>>,
  value: number | undefined,
): Key | undefined {
  return (Object.keys(table) as Key[]).find((key) => table[key] === value);
}
