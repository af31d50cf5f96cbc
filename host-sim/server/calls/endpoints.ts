// Where a client is.
import type { Endpoint } from "../../../hal/ports/link.js";
import type { SipMessage } from "../../../src/wire/sip.js";
import { isIpv4, parameter } from "../../../src/wire/sip-text.js";

export function endpointText({ address, port }: Endpoint): string {
  return `${address}:${port}`;
}

export function sameEndpoint(a: Endpoint | undefined, b: Endpoint): boolean {
  return a?.address === b.address && a.port === b.port;
}

/** The client's own address, or its NAT's: through a proxy, the one that the proxy saw. */
export function originOf({ via }: SipMessage, source: Endpoint): string {
  const first = via.length > 1 ? (via.at(-1) as string) : "";
  const seen = parameter(first, "received") ?? /\s([\d.]+)(?:[:;]|$)/.exec(first)?.[1] ?? "";
  return isIpv4(seen) ? seen : source.address;
}
