// A fleet whose `server` is a name, in virtual time.
import test from "ava";
import { boardNamed } from "../../host-sim/device/boards.js";
import { provisioningFor } from "../../host-sim/fleet/provisioning.js";
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { McpttServer } from "../../host-sim/server/server.js";
import { Scheduler } from "../../host-sim/simulator/world/scheduler.js";
import { SeededRandom } from "../../host-sim/simulator/world/seeded-random.js";
import { NODE_CRYPTO } from "../../host-sim/sockets/node-crypto.js";
import { powerOnBoard } from "../hal/board-rig.js";
import { esp32Ports } from "../hal/doubles/esp32.js";
import { Air } from "../hal/doubles/network.js";
import { crew, SECRETS } from "../support/call-rig.js";
import { run } from "../support/run.js";
import { ANA_ALONE, updateRig } from "../support/update-rig.js";

for (const [server, shows] of [
  ["ptt.local", "listening"],
  ["ptt.example:5070", "listening"],
  ["192.0.2.1", "no-service"],
]) {
  test(`15 s after the server gets a new address, a handset with ${server} is ${shows}`, (t) => {
    const steps = [
      { at: "0.5s", expect: { shows: { ben: "idle" } } },
      { at: "1s", roam: { server: "2s" } },
      { at: "16s", press: "ana" },
      { at: "17s", expect: { shows: { ben: shows } } },
    ];
    t.deepEqual(run({ fleet: crew(SECRETS, { server }), steps }).failures, []);
  });
}

test("a dozing handset follows the server too", (t) => {
  const steps = [
    { at: "40s", roam: { server: "2s" } },
    { at: "100s", press: "ana" },
    { at: "102s", expect: { shows: { ben: "listening" } } },
  ];
  const fleet = crew(SECRETS, { server: "ptt.local", power: "saving" });
  t.deepEqual(run({ fleet, steps }).failures, []);
});

test("a scenario cannot move a server away from its IWF", (t) => {
  const fleet = {
    users: { ana: {}, lee: { radio: "lmr" } },
    groups: { ops: { members: ["ana", "lee"] } },
  };
  t.throws(() => run({ fleet, steps: [{ at: "1s", roam: { server: "1s" } }] }), {
    message: /could not follow the server/,
  });
});

test("a name comes over the air, is on trial until it is found, and then follows the server", (t) => {
  const rig = updateRig({ fleet: ANA_ALONE });
  rig.wait(15);
  rig.save({ ...ANA_ALONE, server: "ptt.local" });
  rig.wait(15);
  t.deepEqual(rig.events, ["ana is offered the new settings", "ana runs the new settings"]);
  rig.world.medium.roam("server", 1000);
  rig.wait(15);
  t.deepEqual([rig.settings.ana.server.address, rig.shows()], ["ptt.local", ["idle"]]);
});

test("a name that nobody answers to is given up after 60 s, for the old address", (t) => {
  const rig = updateRig({ fleet: ANA_ALONE });
  rig.wait(15);
  rig.world.medium.announce = () => {};
  rig.save({ ...ANA_ALONE, server: "pttt.local" });
  rig.wait(50);
  t.deepEqual([rig.settings.ana.server.address, rig.shows()], ["pttt.local", ["no-service"]]);
  rig.wait(30);
  t.deepEqual(rig.shows(), ["idle"]);
  t.regex(rig.events.at(-1), /went back/);
});

/** A board's whole firmware on doubles of its drivers. The server is at 192.168.1.1. */
function site() {
  const time = new Scheduler();
  const air = new Air(time);
  const groups = { ops: { members: ["ana"] } };
  const fleet = fleetFrom({
    wifi: { ssid: "Hut" },
    server: "PTT.example.",
    users: { ana: {} },
    groups,
  });
  const ports = { ...esp32Ports(air), random: new SeededRandom(0), crypto: NODE_CRYPTO };
  time.advance(600);
  const serve = () => new McpttServer(ports, fleet, { sipPort: 5060 });
  const board = boardNamed("esp32s3");
  const ana = powerOnBoard(air, board, provisioningFor(fleet, fleet.users.get("ana")));
  const last = (topic) => ana.log.findLast((line) => line.startsWith(topic));
  return { time, air, ana, serve, last };
}

test("a board waits for its name, logs what it finds, and asks no more while it is served", (t) => {
  const { time, air, ana, serve, last } = site();
  serve();
  time.advance(20_000);
  t.is(last("server"), "server: ptt.example was not found");
  air.names.set("ptt.example", "192.168.1.1");
  time.advance(8000);
  t.is(last("server"), "server: ptt.example is at 192.168.1.1");
  t.is(last("service"), "service: ready in ops");
  const { length } = ana.host.lookUps;
  time.advance(120_000);
  t.is(ana.host.lookUps.length, length);
});

for (const answer of [undefined, "0.0.0.0", "239.1.1.1"]) {
  test(`when a name server answers ${answer}, the last address stands`, (t) => {
    const { time, air, ana, serve, last } = site();
    air.names.set("ptt.example", "192.168.1.1");
    const server = serve();
    time.advance(3000);
    air.names.set("ptt.example", answer);
    server.close();
    time.advance(60_000);
    t.is(last("server"), "server: ptt.example was not found");
    t.true(ana.host.lookUps.length < 25, `${ana.host.lookUps.length}`);
    serve();
    time.advance(5000);
    t.is(last("service"), "service: ready in ops");
  });
}

test("a name that has several addresses leads to the one that serves", (t) => {
  const { time, air, serve, last } = site();
  let turn = 0;
  air.names.get = () => `192.168.1.${[98, 99, 1][turn++ % 3]}`;
  serve();
  time.advance(20_000);
  t.is(last("service"), "service: ready in ops");
});
