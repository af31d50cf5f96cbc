// The board's lwIP looks its server up. Its queries are answered in this process, and never leave it.
import { decode, encode } from "dns-packet";
import { provisioningFor } from "../../host-sim/fleet/provisioning.js";
import { NameClaim } from "../../host-sim/server/announce/name-claim.js";
import { decodeMdns } from "../../host-sim/sockets/mdns.js";
import { RealClock } from "../../host-sim/sockets/real-clock.js";
import { freePorts, startServer } from "../support/real-sockets.js";
import { testInEmulator } from "../support/sdk.js";
import { CALLS, startBoard } from "./fleet.js";

/** The one that QEMU's DHCP names. */
const NAME_SERVER = "127.0.0.3";

async function boardFor(t, name) {
  const port = freePorts(110);
  const file = { ...CALLS["Through the server"], server: `${name}:${port}` };
  const { fleet } = await startServer(t, file, [], port);
  return startBoard(t, provisioningFor(fleet, fleet.users.get("ana")));
}

testInEmulator("it finds ptt.local by mDNS, once the server answers to it", async (t) => {
  const board = await boardFor(t, "ptt.local");
  await board.logs(/server: ptt.local was not found/);
  const own = "127.0.0.1";
  const socket = board.network.multicastLink(own).open(5353, (bytes, address, port) => {
    claim.receive(decodeMdns(bytes), { address, port }, own);
  });
  socket.join("224.0.0.251");
  const clock = new RealClock();
  t.teardown(() => clock.close());
  const send = (bytes, _own, to) => to && socket.send(bytes, to);
  const neighbourhood = { addresses: [own], isOfThisMachine: () => true, send };
  const claim = new NameClaim(clock, { address: "ptt.local", port: 5060 }, neighbourhood, () => {});
  await board.logs(/server: ptt.local is at 127.0.0.1/);
  t.truthy(await board.logs(/service: ready/));
});

testInEmulator(
  "it asks DNS again while the server is silent, though the answer has a day to live",
  async (t) => {
    const board = await boardFor(t, "ptt.example");
    let data = "127.0.0.9";
    const socket = board.network.multicastLink(NAME_SERVER).open(53, (bytes, address, port) => {
      const { id, questions } = decode(Buffer.from(bytes));
      const answers = [{ type: "A", name: questions[0].name, ttl: 86_400, data }];
      socket.send(encode({ type: "response", id, questions, answers }), { address, port });
    });
    socket.join(NAME_SERVER);
    await board.logs(/server: ptt.example is at 127.0.0.9/);
    data = "127.0.0.1";
    await board.logs(/server: ptt.example is at 127.0.0.1/);
    t.truthy(await board.logs(/service: ready/));
  },
);
