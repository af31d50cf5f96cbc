// The baseline for `keyup serve`: the least that Node can do to pass the same datagrams on. The
// first byte of each is its kind, the second its group and the third its sender's place there.
import { createSocket } from "node:dgram";

const JOIN = 0;
const VOICE = 3;

const udp = createSocket({
  type: "udp4",
  recvBufferSize: 4 << 20,
  lookup: (address, _options, done) => done(null, address, 4),
});
const groups = [];

udp.on("message", (bytes, { address, port }) => {
  const [kind, group, place] = bytes;
  groups[group] ??= [];
  groups[group][place] = port;
  if (kind !== VOICE) udp.send(bytes, port, address);
  if (kind === JOIN) return;
  for (const other of groups[group]) if (other !== port) udp.send(bytes, other, address);
});
udp.bind(Number(process.argv[2]), "127.0.0.1", () => console.log("Ready on"));
