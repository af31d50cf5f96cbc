// How a Keyup handset and a Keyup server know each other. Only then do they rely on what is their
// own: quick repeats, short messages, and no PUBLISH or session timer that they can spare.
import type { SipMessage } from "./sip.js";
import { header, headerList } from "./sip-headers.js";
import { decimal } from "./sip-text.js";

/** In REGISTER and in its success. */
export const SUPPORTS_KEYUP = "Supported: keyup";
/** In the refusal of a REGISTER, when another handset is in service as the same user. */
export const NAME_IN_USE = 'Warning: 399 keyup "name in use"';

/** The first release has no option tag. It is known by its list of methods, which lacks UPDATE. */
const FIRST_HANDSET_ALLOWS = "INVITE, ACK, BYE, CANCEL, OPTIONS";
const FIRST_SERVER_ALLOWS = "INVITE, ACK, BYE, CANCEL, OPTIONS, REGISTER";

export function supportsKeyup({ headers }: SipMessage): boolean {
  return headerList(headers, "supported").includes("keyup");
}

/** Its handset shows the list in REGISTER, and its server in the refusal of a PUBLISH. */
export function isFromFirstRelease({ status, headers }: SipMessage): boolean {
  return header(headers, "allow") === (status === 0 ? FIRST_HANDSET_ALLOWS : FIRST_SERVER_ALLOWS);
}

/** The success of a REGISTER names a group that the server will invite this user to. */
export function affiliatedHeader(group: string): string {
  return `Keyup-Affiliated: ${group}`;
}

export function affiliatedIn({ headers }: SipMessage): string | undefined {
  return header(headers, "keyup-affiliated");
}

/** In each REGISTER of a handset whose battery is low: the charge at its last warning. */
export function lowBatteryHeader(percent: number): string {
  return `Keyup-Battery: ${Math.round(percent)}`;
}

export function lowBatteryIn({ headers }: SipMessage): number | undefined {
  const percent = decimal(header(headers, "keyup-battery"));
  return percent !== undefined && percent <= 100 ? percent : undefined;
}
