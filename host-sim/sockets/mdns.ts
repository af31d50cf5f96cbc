// What both ends of multicast DNS (RFC 6762) share.
import { createSocket, type Socket } from "node:dgram";
import { networkInterfaces } from "node:os";
import { type DecodedPacket, decode } from "dns-packet";
import type { Endpoint } from "../../hal/ports/link.js";
import { ANY_ADDRESS, ipv4AddressesOf, isLoopback } from "./own-address.js";

export const MDNS: Endpoint = { address: "224.0.0.251", port: 5353 };

export function isMdnsName(name: string): boolean {
  return name.endsWith(".local");
}

/** The addresses from which a node that is bound to `host` sends multicast. Loopback has none. */
export function multicastAddressesOf(host: string): string[] {
  return ipv4AddressesOf(networkInterfaces())
    .map(({ address }) => address)
    .filter((address) => !isLoopback(address) && (host === ANY_ADDRESS || address === host));
}

/** Undefined for what is malformed, and for what 18.3 and 18.11 have ignored. */
export function decodeMdns(bytes: Uint8Array): DecodedPacket | undefined {
  const OPCODE_AND_ERROR = 0x780f;
  try {
    const packet = decode(Buffer.from(bytes));
    return (packet.flags ?? 0) & OPCODE_AND_ERROR ? undefined : packet;
  } catch {
    return undefined;
  }
}

/** The addresses that these records give `name`. One that says goodbye gives none. */
export function addressesIn(records: DecodedPacket["answers"], name: string): string[] {
  return (records ?? []).flatMap((it) =>
    it.type === "A" && it.name.toLowerCase() === name && it.ttl !== 0 ? it.data : [],
  );
}

/** It binds and sends at once, so each datagram leaves by the interface that was chosen for it. */
export function mdnsSocket(): Socket {
  return createSocket({
    type: "udp4",
    reuseAddr: true,
    lookup: (address, _options, done) => done(null, address, 4),
  });
}

export function multicastFrom(socket: Socket, own: string, bytes: Uint8Array): void {
  try {
    socket.setMulticastInterface(own);
    socket.send(bytes, MDNS.port, MDNS.address);
  } catch {
    // The address has gone since it was listed.
  }
}
