// Says what a datagram is, for a chart. No header is copied, so no credential or nonce can show.
import type { Endpoint } from "../../../hal/ports/link.js";
import { decodeFloor } from "../../../src/wire/floor-codec.js";
import { type FloorMessage, isDual } from "../../../src/wire/floor-message.js";
import { nameOf } from "../../../src/wire/mcptt-id.js";
import {
  CALL_CONTROL_PORT,
  type CallMessage,
  decodeCallMessage,
} from "../../../src/wire/off-network-call.js";
import { isRtcp } from "../../../src/wire/rtcp.js";
import { decodeSip, type SipMessage } from "../../../src/wire/sip.js";
import { header } from "../../../src/wire/sip-headers.js";
import { RTCP_CLEAR_BYTES } from "../../../src/wire/srtp-format.js";
import { decodeUsrp, type UsrpPacket } from "../../server/iwf/usrp.js";
import type { Message } from "../report/run-record.js";
import type { CipherTap } from "./cipher-tap.js";
import { FLOOR_NAMES, floorDetail } from "./floor-words.js";
import { isMulticast, type Packet } from "./packet.js";

export interface Description extends Pick<Message, "protocol" | "name" | "detail"> {
  /** A message is a repeat if the last one on its topic said the same. */
  readonly topic: string;
  readonly says: string;
  /**
   * After an `end`, all that its sender says is news again, and after a `request` so is all that the
   * other side says, unless it is `numbered`. An `ack` is as old as what it acknowledges.
   */
  readonly role?: "request" | "end" | "numbered" | "ack" | "keep-alive" | "always-news";
}

const NOTHING: readonly Description[] = [];
const RTP_VERSION_2 = 0x80;

const FLOOR_ROLES: Partial<Record<FloorMessage["type"], Description["role"]>> = {
  request: "request",
  release: "end",
  deny: "always-news",
  ack: "ack",
};

const USRP_NAMES = { voice: "Key up", unkey: "Unkey", talker: "Talker" };

const CALL_NAMES: Readonly<Record<CallMessage["type"], string>> = {
  probe: "Group Call Probe",
  announcement: "Group Call Announcement",
  accept: "Group Call Accept",
  "emergency-end": "Group Call Emergency End",
  "imminent-peril-end": "Group Call Imminent Peril End",
};

/** Empty for voice. Call it as the packet is sent, while `tap` still knows what it held. */
export function describe({ bytes, destination }: Packet, tap: CipherTap): readonly Description[] {
  if (destination.port === CALL_CONTROL_PORT) {
    const message = decodeCallMessage(tap.unsealed(bytes)?.subarray(RTCP_CLEAR_BYTES) ?? bytes);
    return message ? [ofCall(message)] : NOTHING;
  }
  if (((bytes[0] ?? 0) & 0xc0) === RTP_VERSION_2) {
    const messages = isRtcp(bytes) ? decodeFloor(tap.unsealed(bytes) ?? bytes) : undefined;
    return messages?.map((message) => ofFloor(message, destination)) ?? NOTHING;
  }
  const usrp = decodeUsrp(bytes);
  if (usrp) return ofUsrp(usrp);
  const sip = decodeSip(bytes);
  return sip ? [ofSip(sip, bytes)] : NOTHING;
}

function ofFloor(message: FloorMessage, destination: Endpoint): Description {
  const { type, queuedUserId = "" } = message;
  // Off-network, even a repeat gets a new number.
  const sequence = isMulticast(destination.address) ? undefined : message.sequence;
  const detail = floorDetail(message);
  return {
    protocol: "floor",
    name: FLOOR_NAMES[type],
    detail,
    topic: `${type} ${isDual(message)} ${queuedUserId}`,
    says: `${detail} ${sequence}`,
    role: sequence === undefined ? FLOOR_ROLES[type] : "numbered",
  };
}

function ofSip(message: SipMessage, bytes: Uint8Array): Description {
  const { status, method, uri, callId, cseq, headers } = message;
  // A registration that is only renewed is no news.
  const turn = method === "REGISTER" ? header(headers, "authorization") !== undefined : cseq;
  const startLine = Buffer.from(bytes.subarray(0, bytes.indexOf(0x0d))).toString("latin1");
  return {
    protocol: "sip",
    name: status === 0 ? method : startLine.slice(startLine.indexOf(" ") + 1),
    detail: status !== 0 ? method : method === "INVITE" ? nameOf(uri) : "",
    topic: `${method} ${status}`,
    says: `${callId} ${turn}`,
    role: method === "OPTIONS" ? "keep-alive" : undefined,
  };
}

function ofCall(message: CallMessage): Description {
  const urgency = "callType" in message && message.callType !== "normal" && message.callType;
  const call = "callId" in message && `call ${message.callId}`;
  const detail = [nameOf(message.groupId), call, urgency].filter(Boolean).join(", ");
  const name = CALL_NAMES[message.type];
  return { protocol: "off-network", name, detail, topic: name, says: detail };
}

function ofUsrp(packet: UsrpPacket): readonly Description[] {
  // With sequence 0, a simulated radio is only making itself known to its system.
  if (packet.type === "other" || (packet.type === "talker" && packet.sequence === 0))
    return NOTHING;
  const name = USRP_NAMES[packet.type];
  const detail = packet.type === "talker" ? packet.name : "";
  const common = { protocol: "usrp", name, detail, says: name + detail } as const;
  if (packet.type === "talker") return [{ ...common, topic: "talker" }];
  return [{ ...common, topic: "key", role: packet.type === "unkey" ? "end" : undefined }];
}
