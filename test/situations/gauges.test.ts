// The battery and the signal, as the user and the server learn of them.
import test from "ava";
import { AnalogBattery } from "../../hal/moddable/analog-battery.js";
import { boardNamed } from "../../host-sim/device/boards.js";
import { provisioningFor } from "../../host-sim/fleet/provisioning.js";
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { eventText } from "../../host-sim/server/event-text.js";
import { McpttServer } from "../../host-sim/server/server.js";
import { Scheduler } from "../../host-sim/simulator/world/scheduler.js";
import { SeededRandom } from "../../host-sim/simulator/world/seeded-random.js";
import { NODE_CRYPTO } from "../../host-sim/sockets/node-crypto.js";
import { powerOnBoard } from "../hal/board-rig.js";
import { esp32Ports } from "../hal/doubles/esp32.js";
import { Air } from "../hal/doubles/network.js";
import { run } from "../support/run.js";

const GROUPS = { ops: { members: ["ana", "ben"] } };
const KEYS = { ana: { key: "a".repeat(32) }, ben: { key: "b".repeat(32) } };

/** A board's own firmware and a server, on doubles of the drivers. */
function onBoard(name, users) {
  const time = new Scheduler();
  const air = new Air(time);
  const fleet = fleetFrom({ wifi: { ssid: "net" }, server: "192.168.1.1", users, groups: GROUPS });
  const ports = { ...esp32Ports(air), random: new SeededRandom(0), crypto: NODE_CRYPTO };
  const warnings = [];
  const log = (event) => event.type === "low-battery" && warnings.push(eventText(event));
  time.advance(600);
  const server = new McpttServer(ports, fleet, { sipPort: 5060, log });
  const ana = powerOnBoard(air, boardNamed(name), provisioningFor(fleet, fleet.users.get("ana")));
  return { time, server, ana, warnings };
}

function played(steps, duration, ana = {}, prepare = undefined) {
  const screens = [];
  const soundsAtS = new Set();
  const observer = {
    screen: (user, screen) => user === "ana" && screens.push(screen),
    loudspeaker: (user, block, count, atSample) => {
      if (user === "ana" && block.subarray(0, count).some(Boolean))
        soundsAtS.add(Math.floor(atSample / 8000));
    },
  };
  const fleet = { users: { ana, ben: {} }, groups: GROUPS };
  const result = run({ fleet, steps, duration }, { observers: [observer], prepare });
  return { ...result, screens, soundsAtS: [...soundsAtS] };
}

test("the bars follow the signal, and do not flicker at a limit", (t) => {
  const readings = [-65, -66, -63, -62, -75, -76, -73, -72, -90, -40];
  const { screens } = played([], "21s", {}, (world) => {
    world.radio("ana").board.link.signalDbm = () => readings[world.nowMs / 2000 - 1];
  });
  t.deepEqual(screens.map(({ bars }) => bars).filter(Boolean), [3, 2, 3, 2, 1, 2, 1, 3]);
});

test("a handset reports its signal to the server", (t) => {
  const { time, server, ana } = onBoard("m5stack_cores3", KEYS);
  ana.host.signalDbm = -71;
  time.advance(6000);
  t.is([...server.updates.heard.values()][0].report.signalDbm, -71);
});

test("a low battery is heard at 20, 10 and 5 %, and again every five minutes", (t) => {
  const steps = [21, 20, 24, 19, 10, 5].map((percent, index) => ({
    at: `${10 * index + 5}s`,
    battery: { ana: `${percent}%` },
  }));
  const charged = { at: "365s", battery: { ana: "25%" } };
  const { soundsAtS, screens } = played([...steps, charged], "670s");
  t.deepEqual(soundsAtS, [16, 46, 56, 356]);
  const marked = screens.filter(({ badges }) => badges.includes("LOW BATTERY"));
  t.deepEqual(
    marked.map(({ batteryPercent }) => batteryPercent),
    [20, 24, 19, 10, 5],
  );
});

test("the tone waits for the end of a transmission, and the light shows it at rest", (t) => {
  const { soundsAtS, failures } = played(
    [
      { at: "2s", press: "ana" },
      { at: "3s", battery: { ana: "12%" } },
      { at: "8s", expect: { light: { ana: "talking" } } },
      { at: "9s", release: "ana" },
      { at: "11s", expect: { light: { ana: "low-battery" } } },
    ],
    "12s",
    { board: "esp32s3", batteryGauge: true },
  );
  t.deepEqual(failures, []);
  t.deepEqual(soundsAtS, [2, 10]);
});

test("a scenario cannot drain a battery that has no gauge", (t) => {
  t.throws(() => played([{ at: "2s", battery: { ana: "9%" } }], "3s", { board: "esp32s3" }), {
    message: /ana's plain board has no battery gauge; give the user batteryGauge: true/,
  });
});

for (const [kind, users] of Object.entries({ keyed: KEYS, clear: { ana: {}, ben: {} } })) {
  test(`the server of a ${kind} fleet logs each warning once`, (t) => {
    const { time, ana, warnings } = onBoard("m5stack_cores3", users);
    ana.chips[0x34][0x00] = 0x08;
    for (const percent of [50, 18, 17, 9, 4, 60, 20]) {
      ana.chips[0x34][0xa4] = percent;
      time.advance(5000);
    }
    t.deepEqual(
      warnings,
      [18, 9, 4, 20].map((percent) => `ana has a low battery: ${percent} %`),
    );
  });
}

test("the plain board reads GPIO 10 only if the fleet says that a cell is on it", (t) => {
  t.false(onBoard("esp32s3", { ana: {}, ben: {} }).ana.pins.has(10));
  const { time, ana, warnings } = onBoard("esp32s3", { ana: { batteryGauge: true }, ben: {} });
  ana.pins.get(10).millivolts = 1800;
  time.advance(5000);
  t.deepEqual(warnings, ["ana has a low battery: 10 %"]);
});

test("the analogue gauge spans a lithium cell, and rides out a sag", (t) => {
  const gauge = (...cellMv) => {
    const counts = cellMv.map((mv) => mv && Math.round((mv / 2 / 2450) * 4095));
    const battery = new AnalogBattery({ read: () => counts.shift() });
    return cellMv.map(() => battery.percent()).at(-1);
  };
  t.deepEqual(
    [4300, 3820, 3645, 3000].map((mv) => gauge(mv)),
    [100, 50, 15, 0],
  );
  t.deepEqual([gauge(3820, 0), gauge(3820, undefined)], [undefined, undefined]);
  t.true(gauge(3820, 3600, 3600) >= 40);
});
