// The whole firmware of a board among several access points, on doubles of the drivers.
import test from "ava";
import { boardNamed } from "../../host-sim/device/boards.js";
import { provisioningFor } from "../../host-sim/fleet/provisioning.js";
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { McpttServer } from "../../host-sim/server/server.js";
import { Scheduler } from "../../host-sim/simulator/world/scheduler.js";
import { SeededRandom } from "../../host-sim/simulator/world/seeded-random.js";
import { NODE_CRYPTO } from "../../host-sim/sockets/node-crypto.js";
import { powerOnBoard } from "./board-rig.js";
import { esp32Ports } from "./doubles/esp32.js";
import { Air } from "./doubles/network.js";

const HUT = { ssid: "Hut", password: "the hut's word" };
const VAN = { ssid: "Van" };

/** ben and the server have a perfect link. ana has only `points`. */
function site(wifi, points) {
  const time = new Scheduler();
  const air = new Air(time);
  const groups = { ops: { members: ["ana", "ben"] } };
  const fleet = fleetFrom({ wifi, server: "192.168.1.1", users: { ana: {}, ben: {} }, groups });
  const ports = { ...esp32Ports(air), random: new SeededRandom(0), crypto: NODE_CRYPTO };
  time.advance(600);
  new McpttServer(ports, fleet, { sipPort: 5060 });
  const powerOn = (name) =>
    powerOnBoard(air, boardNamed("esp32s3"), provisioningFor(fleet, fleet.users.get(name)));
  const ben = powerOn("ben");
  air.accessPoints = points.map((point, at) => Object.assign(point, { bssid: `0${at}` }));
  const ana = powerOn("ana");
  time.advance(9000);
  const hearsBen = () => {
    ana.log.length = 0;
    ben.press(true);
    time.advance(500);
    ben.press(false);
    return ana.log.some((line) => line.startsWith("floor: taken by sip:ben"));
  };
  return { time, ana, ben, hearsBen };
}

test("the strongest of the listed networks is joined, and no stranger or impostor", (t) => {
  const points = [
    { ...HUT, channel: 1, dbm: -68 },
    { ...VAN, channel: 6, dbm: -55 },
    { ssid: "Cafe", channel: 3, dbm: -30 },
    { ssid: "Hut", channel: 9, dbm: -30 },
  ];
  const { ana, hearsBen } = site([HUT, VAN], points);
  t.deepEqual(ana.host.asked, [{ SSID: "Van", channel: 6 }]);
  t.true(hearsBen());
});

test("a network that refuses the password gives way to a weaker one, and then is left alone", (t) => {
  const van = { ...VAN, channel: 6, dbm: -80 };
  const { time, ana } = site(
    [HUT, VAN],
    [{ ...HUT, password: "another", channel: 1, dbm: -40 }, van],
  );
  time.advance(120_000);
  t.is(ana.host.joined, van);
  t.is(ana.host.asked.length, 2);
});

test("a hidden network is found too", (t) => {
  const van = { ...VAN, channel: 6, dbm: -60, isHidden: true };
  t.is(site([HUT, VAN], [van]).ana.host.joined, van);
});

for (const [title, wifi, next] of [
  ["another access point of its network", HUT, HUT],
  ["another network", [HUT, VAN], VAN],
]) {
  test(`a walking handset moves to ${title} before it loses its own`, (t) => {
    const [from, to] = [
      { ...HUT, channel: 1, dbm: -55 },
      { ...next, channel: 11, dbm: -90 },
    ];
    const { time, ana, hearsBen } = site(wifi, [from, to]);
    while (ana.host.joined !== to && from.dbm > -92) {
      [from.dbm, to.dbm] = [from.dbm - 1, to.dbm + 1];
      time.advance(1000);
    }
    t.true(from.dbm >= -85, `${from.dbm}`);
    t.regex(ana.log.join("\n"), /wifi: moving from -\d+ dBm to \w+ at -\d+ dBm/);
    time.advance(1000);
    t.true(hearsBen());
  });
}

test("a good signal starts no search, and a weak one is left only for one 8 dB better", (t) => {
  const [from, to] = [
    { ...HUT, channel: 1, dbm: -70 },
    { ...HUT, channel: 6, dbm: -99 },
  ];
  const { time, ana } = site(HUT, [from, to]);
  to.dbm = -40;
  time.advance(30_000);
  t.deepEqual(ana.host.scans, []);
  [from.dbm, to.dbm] = [-80, -73];
  time.advance(200_000);
  t.is(ana.host.asked.length, 1);
  t.true(ana.host.scans.every(({ channel }) => channel > 0));
  t.true(ana.host.scans.length <= 6 * 11, `${ana.host.scans.length}`);
  to.dbm = -72;
  time.advance(90_000);
  t.is(ana.host.joined, to);
});

for (const talker of ["ana", "ben"]) {
  test(`ana neither searches nor moves while ${talker} talks, nor for 2 s after`, (t) => {
    const [from, to] = [
      { ...HUT, channel: 1, dbm: -50 },
      { ...HUT, channel: 6, dbm: -80 },
    ];
    const rig = site(HUT, [from, to]);
    const { time, ana } = rig;
    [from.dbm, to.dbm] = [-85, -45];
    while (ana.host.scans.length < 8) time.advance(10);
    rig[talker].press(true);
    time.advance(20_000);
    rig[talker].press(false);
    time.advance(1900);
    t.is(ana.host.scans.length, 8);
    t.is(ana.host.joined, from);
    time.advance(10_000);
    t.is(ana.host.joined, to);
  });
}

for (const [which, isPlain, afterMs] of [
  ["an access point", false, 2000],
  ["an access point whose beacons the driver does not show", true, 5600],
]) {
  test(`${which} is missed within ${afterMs} ms, and another network is joined`, (t) => {
    const [hut, van] = [
      { ...HUT, channel: 1, dbm: -50, isPlain },
      { ...VAN, channel: 6, dbm: -65 },
    ];
    const { time, ana, hearsBen } = site([HUT, VAN], [hut, van]);
    time.advance(60_000);
    t.is(ana.host.asked.length, 1);
    ana.host.accessPoints = [van];
    ana.log.length = 0;
    time.advance(afterMs);
    t.true(ana.log.includes("link: down"));
    time.advance(2500);
    t.true(hearsBen());
  });
}

test("neither a fade of 1.4 s nor the modem's sleep is a lost link", (t) => {
  const hut = { ...HUT, channel: 1, dbm: -50 };
  const { time, ana } = site(HUT, [hut]);
  for (let fade = 0; fade < 8; fade++) {
    hut.dbm = -99;
    time.advance(1400);
    hut.dbm = -50;
    time.advance(1050);
  }
  ana.host.awake = false;
  time.advance(30_000);
  ana.host.awake = true;
  time.advance(5000);
  t.is(ana.host.asked.length, 1);
});
