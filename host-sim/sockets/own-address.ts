// Which of this machine's addresses to give a peer, when the sockets are bound to all of them.
import { BlockList } from "node:net";
import type { NetworkInterfaceInfo } from "node:os";

export const ANY_ADDRESS = "0.0.0.0";

export function isLoopback(address: string): boolean {
  return /^127\.[\d.]+$/.test(address);
}

export function ipv4AddressesOf(
  interfaces: NodeJS.Dict<NetworkInterfaceInfo[]>,
): NetworkInterfaceInfo[] {
  return Object.values(interfaces).flatMap(
    (it) => it?.filter(({ family }) => family === "IPv4") ?? [],
  );
}

export class OwnAddresses {
  /** For a peer on none of our networks. */
  readonly fallback: string;
  readonly #networks: { readonly address: string; readonly subnet: BlockList }[] = [];

  /** @param outside The address that handsets are given, which may be a router's. */
  constructor(interfaces: NodeJS.Dict<NetworkInterfaceInfo[]>, outside: string | undefined) {
    for (const { address, cidr } of ipv4AddressesOf(interfaces)) {
      if (cidr === null) continue;
      const subnet = new BlockList();
      subnet.addSubnet(address, Number(cidr.split("/")[1]));
      this.#networks.push({ address, subnet });
    }
    const usable = [outside, ...this.#networks.map(({ address }) => address)];
    this.fallback = usable.find((it) => it !== undefined && !isLoopback(it)) ?? "127.0.0.1";
  }

  /** On a shared network it is the address there, which is also where our packets come from. */
  towards(peer: string): string {
    return this.#networks.find(({ subnet }) => subnet.check(peer))?.address ?? this.fallback;
  }

  /** Every address that is on a network with `peer`. */
  beside(peer: string): string[] {
    return this.#networks.filter(({ subnet }) => subnet.check(peer)).map(({ address }) => address);
  }
}
