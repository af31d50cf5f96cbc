import { randomInt } from "node:crypto";
import { lookup } from "node:dns/promises";
import { encode } from "dns-packet";
import {
  addressesIn,
  decodeMdns,
  isMdnsName,
  mdnsSocket,
  multicastAddressesOf,
  multicastFrom,
} from "./mdns.js";

const QUERIES = 3;
const QUERY_GAP_MS = 1000;

/**
 * The IPv4 address of `name`, for a node that is bound to `host`. Many systems know no mDNS, and
 * the others remember its answers, so a name in .local is first asked for as a handset does it.
 */
export async function lookUp(name: string, host: string): Promise<string | undefined> {
  const own = isMdnsName(name) ? multicastAddressesOf(host) : [];
  const answered = own.length > 0 ? await askNeighbours(name, own) : undefined;
  return answered ?? (await lookup(name, { family: 4 }).catch(() => undefined))?.address;
}

/** A one-shot query (RFC 6762 5.1), whose answer comes to this socket alone. */
function askNeighbours(name: string, own: readonly string[]): Promise<string | undefined> {
  const id = randomInt(1, 0x10000);
  const query = encode({ id, type: "query", questions: [{ type: "A", name }] });
  const socket = mdnsSocket().on("error", () => {});
  return new Promise((resolve) => {
    let queries = 0;
    const end = (address?: string): void => {
      clearInterval(timer);
      socket.close();
      resolve(address);
    };
    const ask = (): void => {
      if (queries++ === QUERIES) end();
      else for (const address of own) multicastFrom(socket, address, query);
    };
    const timer = setInterval(ask, QUERY_GAP_MS);
    socket.on("message", (bytes) => {
      const packet = decodeMdns(bytes);
      const [address] = packet?.id === id ? addressesIn(packet.answers, name) : [];
      if (address !== undefined) end(address);
    });
    socket.bind({ port: 0, exclusive: true }, ask);
  });
}
