// What makes an INVITE an MCPTT one (TS 24.379): its feature tags and its three bodies.
import type { CallType, UrgentType } from "../floor/rank.js";
import { bodyOfType, encodeMultipart } from "./multipart.js";
import { decodeSdp, encodeSdp, type Sdp } from "./sdp.js";
import type { Content } from "./sip.js";
import { xmlAttribute, xmlText } from "./xml.js";

export const FEATURE_TAGS =
  ';+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"';
export const ACCEPT_CONTACT = `Accept-Contact: *${FEATURE_TAGS};require;explicit`;
export const ALLOW = "Allow: INVITE, ACK, BYE, CANCEL, OPTIONS, UPDATE, INFO";
export const PREFERRED_SERVICE = "P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt";

const SDP = "application/sdp";
const INFO = "application/vnd.3gpp.mcptt-info+xml";
const RESOURCE_LISTS = "application/resource-lists+xml";

/** The URIs that are written come from `mcpttId` or a checked fleet, so they need no escaping. */
export interface Invitation {
  /** `chat`, `prearranged` or `private`. */
  readonly sessionType?: string;
  /** The group or user that a client is calling. */
  readonly target?: string;
  /** Who is calling a client, and in which group. */
  readonly callingUser?: string;
  readonly callingGroup?: string;
  readonly callType?: CallType;
  /** Which of the user's devices is calling. */
  readonly clientId?: string;
}

/** The MCPTT info alone. In an INFO, it tells a client of a call elsewhere. */
export function infoContent(invitation: Invitation): Content {
  const { sessionType, target, callType } = invitation;
  const body =
    '<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>' +
    (sessionType ? `<session-type>${sessionType}</session-type>` : "") +
    wrapped("mcptt-request-uri", "mcpttURI", sessionType === "private" ? undefined : target) +
    wrapped("mcptt-calling-user-id", "mcpttURI", invitation.callingUser) +
    wrapped("mcptt-calling-group-id", "mcpttURI", invitation.callingGroup) +
    wrapped("emergency-ind", "mcpttBoolean", callType === "emergency" || undefined) +
    wrapped("imminentperil-ind", "mcpttBoolean", callType === "imminent-peril" || undefined) +
    wrapped("mcptt-client-id", "mcpttString", invitation.clientId) +
    "</mcptt-Params></mcpttinfo>";
  return { headers: [`Content-Type: ${INFO}`], body };
}

export function encodeInvitation(invitation: Invitation, offer: Sdp): Content {
  const { sessionType, target } = invitation;
  const parts = [sdpContent(offer), infoContent(invitation)];
  if (sessionType === "private" && target !== undefined) {
    parts.push({
      headers: [`Content-Type: ${RESOURCE_LISTS}`, "Content-Disposition: recipient-list"],
      body:
        '<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">' +
        `<list><entry uri="${target}"/></list></resource-lists>`,
    });
  }
  return encodeMultipart(parts);
}

/**
 * A plain SIP client sends no MCPTT info, which leaves every field undefined.
 * @param was For a request in a call, the call's type, which holds unless the request cancels it.
 */
export function decodeInvitation(invite: Content, was?: UrgentType): Invitation {
  const info = bodyOfType(invite, INFO) ?? "";
  const sessionType = xmlText(info, "session-type");
  const callType = urgentTypeIn(info, was);
  const callee = xmlAttribute(bodyOfType(invite, RESOURCE_LISTS) ?? "", "entry", "uri");
  return {
    sessionType,
    target: (sessionType === "private" && callee) || xmlText(info, "mcptt-request-uri"),
    callingUser: xmlText(info, "mcptt-calling-user-id"),
    callingGroup: xmlText(info, "mcptt-calling-group-id"),
    ...(callType && { callType }),
  };
}

function urgentTypeIn(info: string, was: UrgentType | undefined): UrgentType | undefined {
  const says = (name: string, type: UrgentType): boolean => {
    const flag = info.includes(name) ? xmlText(info, name) : undefined;
    return flag === undefined ? was === type : flag === "true" || flag === "1";
  };
  if (says("emergency-ind", "emergency")) return "emergency";
  return says("imminentperil-ind", "imminent-peril") ? "imminent-peril" : undefined;
}

export function hasSdp(content: Content): boolean {
  return !!bodyOfType(content, SDP);
}

export function sdpContent(sdp: Sdp): Content {
  return { headers: [`Content-Type: ${SDP}`], body: encodeSdp(sdp) };
}

export function sdpIn(content: Content): Sdp | undefined {
  return decodeSdp(bodyOfType(content, SDP) ?? "");
}

function wrapped(name: string, kind: string, value: string | true | undefined): string {
  return value === undefined ? "" : `<${name}><${kind}>${value}</${kind}></${name}>`;
}
