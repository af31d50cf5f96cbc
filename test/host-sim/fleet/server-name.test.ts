import test from "ava";
import { fleetSummary } from "../../../host-sim/cli/summary.js";
import { faultsIn } from "../../../host-sim/fleet/faults.js";
import { fleetFrom } from "../../../host-sim/fleet/read-fleet.js";
import { fleetShape } from "../../../host-sim/fleet/write-fleet.js";

const fleetWith = (server) => fleetFrom({ users: { ana: {} }, groups: {}, server });

test("server takes a name in any spelling, with or without a port", (t) => {
  for (const [written, address, port] of [
    ["ptt.local", "ptt.local", 5060],
    ["PTT.Local.:5070", "ptt.local", 5070],
    ["pi", "pi", 5060],
    ["0day.127.example", "0day.127.example", 5060],
    ["localhost", "127.0.0.1", 5060],
    [{ address: "a-b.example", port: 6000 }, "a-b.example", 6000],
  ]) {
    const fleet = fleetWith(written);
    t.deepEqual([fleet.server, faultsIn(fleet)], [{ address, port }, []]);
    t.is(fleetShape(fleet, false).server, `${address}:${port}`);
    t.true(fleetSummary(fleet).join().includes(`${address}:${port}`));
  }
});

test("what is neither a name nor an address is refused", (t) => {
  const long = [`${"a".repeat(64)}.local`, `${"abc.".repeat(63)}de`];
  const names = ["my server", "a..b", "-a.local", "a_b", "hütte.local", "http://ptt.local", "::1"];
  for (const server of [...names, ...long, "192.168.1", "192.168.1.300", "010.1.1.1", "0x7f"]) {
    t.throws(() => fleetWith(server), { message: /server: .* is neither a host name/ }, server);
  }
  t.throws(() => fleetWith("ptt.local:0"), { message: /port from 1 to 65535/ });
  t.regex(faultsIn(fleetWith("a.locally.local"))[0].cause, /cannot look up/);
});
