// What an MCPTT client publishes (RFC 3903): that it answers by itself (TS 24.379 7.2.3, RFC 4354),
// and which groups may call it (9.2.1.2).
import { bodyOfType, encodeMultipart } from "./multipart.js";
import type { Content } from "./sip.js";
import { infoContent, PREFERRED_SERVICE } from "./sip-invitation.js";
import { xmlAttributes } from "./xml.js";

export const SETTINGS_EVENT = "poc-settings";
export const AFFILIATION_EVENT = "presence";

const PIDF = "application/pidf+xml";
/** The standard has these last for as long as SIP can say. */
const FOR_EVER_S = 0xffffffff;

export function encodeSettings(user: string, clientId: string): Content {
  const settings =
    '<poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings">' +
    `<entity id="${clientId}"><am-settings><answer-mode>automatic</answer-mode></am-settings>` +
    "</entity></poc-settings>";
  return publication(SETTINGS_EVENT, FOR_EVER_S, [
    infoContent({ target: user, clientId }),
    { headers: ["Content-Type: application/poc-settings+xml"], body: settings },
  ]);
}

/** With no group, it withdraws the affiliation. Some servers find the element only unprefixed. */
export function encodeAffiliation(
  user: string,
  clientId: string,
  group: string | undefined,
): Content {
  const status = group
    ? `<affiliation xmlns="urn:3gpp:ns:mcpttPresInfo:1.0" group="${group}"/>`
    : "";
  const presence =
    `<presence xmlns="urn:ietf:params:xml:ns:pidf" entity="${user}">` +
    `<tuple id="${clientId}"><status>${status}</status></tuple></presence>`;
  return publication(AFFILIATION_EVENT, group ? FOR_EVER_S : 0, [
    infoContent({ target: user }),
    { headers: [`Content-Type: ${PIDF}`], body: presence },
  ]);
}

/** The groups that a PUBLISH lists; undefined for a mere refresh, which has no document. */
export function decodeAffiliation(publish: Content): string[] | undefined {
  const presence = bodyOfType(publish, PIDF);
  return presence === undefined ? undefined : xmlAttributes(presence, "affiliation", "group");
}

function publication(event: string, expiresS: number, parts: readonly Content[]): Content {
  const { headers, body } = encodeMultipart(parts);
  return {
    headers: [`Event: ${event}`, `Expires: ${expiresS}`, PREFERRED_SERVICE, ...headers],
    body,
  };
}
