import test from "ava";
import { ANA_ALONE, changed, FLEET, updateRig } from "../support/update-rig.js";

const NEW_KEY = "0123456789abcdef".repeat(2);
const RAISED = changed((fleet) => (fleet.users.ana.priority = 200));
const NEW_WIFI = changed((fleet) => (fleet.wifi.password = "second password"));
const restarts = (rig) => Object.values(rig.starts).map((times) => times.length - 1);

function started(options) {
  const rig = updateRig(options);
  rig.wait(15);
  return rig;
}

test("handsets that have the right settings are left alone, and the log is silent", (t) => {
  const rig = started();
  rig.save(changed((fleet) => (fleet.groups.ops.talkLimit = "20s")));
  rig.wait(120);
  t.deepEqual([restarts(rig), rig.events], [[0, 0, 0], []]);
});

for (const loss of [0, 0.2]) {
  test(`renewing a lost handset's keys shuts it out of all groups, at ${100 * loss} % loss`, (t) => {
    const rig = started({ network: { loss } });
    for (const user of ["ana", "ben", "cy"]) rig.do(user, { do: "select", group: "hill" });
    rig.wait(1);
    rig.save(
      changed(({ users, groups }) => {
        users.cy = { key: "f".repeat(32), password: "another password" };
        groups.hill.key = NEW_KEY;
      }),
    );
    rig.wait(loss ? 40 : 15);
    t.deepEqual(restarts(rig), [1, 1, 0]);
    rig.world.radio("ana").press();
    rig.wait(2);
    t.deepEqual(rig.shows(), ["talking", "listening", "idle"]);
    const air = Buffer.concat(rig.packets.map(({ bytes }) => bytes));
    for (const text of [NEW_KEY, "password", "hill"]) t.false(air.includes(text));
  });
}

test("a new group reaches the menu, and the chosen group, volume and lock outlast it", (t) => {
  const rig = started({ fleet: changed((fleet) => (fleet.users.ana.board = "m5stack_cores3")) });
  rig.do("ana", { do: "select", group: "hill" });
  rig.do("ana", { do: "volume", level: 3 });
  rig.do("ana", { do: "choose", overridingOnly: true });
  rig.world.radio("ana").work({ do: "gesture", gesture: "lock" });
  rig.wait(8);
  const before = rig.world.radio("ana").board.screen;
  rig.save(changed((fleet) => (fleet.groups = { van: { members: ["ana"] }, ...fleet.groups })));
  rig.wait(15);
  t.deepEqual(restarts(rig), [1, 0, 0]);
  t.deepEqual(rig.world.radio("ana").board.screen, before);
  t.deepEqual(rig.events, ["ana is offered the new settings", "ana runs the new settings"]);
  rig.do("ana", { do: "select", group: "van" });
  rig.wait(1);
  t.like(rig.world.radio("ana").board.screen, { title: "van", shows: "idle" });
});

test("a user who has never chosen a group stays in it, though another now comes first", (t) => {
  const rig = started({ fleet: ANA_ALONE });
  rig.save({ ...ANA_ALONE, groups: { van: { members: ["ana"] }, ...ANA_ALONE.groups } });
  rig.wait(15);
  t.deepEqual([...restarts(rig), rig.world.radio("ana").board.screen.title], [1, "ops"]);
});

for (const [what, begin, end] of [
  ["talks", (rig) => rig.world.radio("ana").press(), (rig) => rig.world.radio("ana").release()],
  ["listens", (rig) => rig.world.radio("cy").press(), (rig) => rig.world.radio("cy").release()],
  [
    "is in a silent private call",
    (rig) => rig.do("ben", { do: "call", user: "ana" }),
    (rig) => rig.do("ben", { do: "hangUp" }),
  ],
  [
    "has declared an emergency",
    (rig) => rig.do("ana", { do: "callType", callType: "emergency" }),
    (rig) => rig.do("ana", { do: "callType", callType: "normal" }),
  ],
]) {
  test(`no restart comes while the user ${what}`, (t) => {
    const rig = started();
    begin(rig);
    rig.wait(1);
    const { flash } = rig.world.radio("ana").board;
    const written = flash.changed;
    rig.save(RAISED);
    rig.wait(25);
    t.is(rig.starts.ana.length, 1);
    if (!what.includes("emergency")) t.is(flash.changed, written);
    end(rig);
    rig.wait(15);
    t.deepEqual([rig.starts.ana.length, rig.settings.ana.self.priority], [2, 200]);
  });
}

test("pauses in a conversation that are shorter than 10 s bring no restart", (t) => {
  const rig = started();
  for (let over = 0; over < 4; over++) {
    rig.world.radio("ben").press();
    if (over === 0) rig.save(RAISED);
    rig.wait(0.5);
    rig.world.radio("ben").release();
    rig.wait(9);
  }
  t.deepEqual(restarts(rig), [0, 0, 0]);
  rig.wait(4);
  t.deepEqual(restarts(rig), [1, 1, 1]);
});

test("a change made while the server or the handset was away arrives too", (t) => {
  const rig = started();
  rig.world.medium.cut(["ben"]);
  rig.save(RAISED);
  rig.world.infrastructure.start("server");
  rig.wait(20);
  t.deepEqual(restarts(rig), [1, 0, 1]);
  rig.world.medium.restore(["ben"]);
  rig.wait(15);
  t.deepEqual(restarts(rig), [1, 1, 1]);
});

test("a handset whose password has changed gets the new one under its key", (t) => {
  const rig = started();
  rig.save(changed((fleet) => (fleet.users.ana.password = "another password")));
  rig.wait(30);
  t.deepEqual([rig.settings.ana.password, rig.shows()[0]], ["another password", "idle"]);
});

test("a wrong Wi-Fi password is given up after 60 s, tried three times, and then left", (t) => {
  const rig = started({ fleet: ANA_ALONE });
  const state = () => [...restarts(rig), ...rig.shows()];
  rig.setWifiPassword("first password");
  rig.save({ ...ANA_ALONE, wifi: NEW_WIFI.wifi });
  rig.wait(55);
  t.deepEqual(state(), [1, "no-service"]);
  rig.wait(15);
  t.deepEqual([rig.starts.ana[2] - rig.starts.ana[1], ...state()], [60_000, 2, "idle"]);
  t.is(rig.events.at(-1), "ana had no service, and went back from the new settings");
  rig.wait(2100);
  t.deepEqual(state(), [6, "idle"]);
  // The access point follows at last.
  rig.setWifiPassword("second password");
  rig.wait(45);
  t.deepEqual(state(), [7, "idle"]);
  rig.world.radio("ana").restart();
  rig.wait(5);
  t.deepEqual(state(), [8, "idle"]);
});

test("with neither network in reach, the new settings are tried at gaps that double", (t) => {
  const rig = started({ fleet: ANA_ALONE });
  rig.setWifiPassword("first password");
  rig.save({ ...ANA_ALONE, wifi: NEW_WIFI.wifi });
  rig.wait(30);
  rig.setWifiPassword("a third");
  rig.wait(3300);
  const { ana } = rig.starts;
  const gapsMin = [2, 4, 6, 8, 10, 12].map((back) => (ana[back + 1] - ana[back]) / 60_000);
  t.deepEqual(gapsMin, [1, 2, 4, 8, 16, 16]);
});

test("settings that failed are forgotten when the fleet file is put back", (t) => {
  const rig = started();
  rig.setWifiPassword("first password");
  rig.save(NEW_WIFI);
  rig.wait(75);
  rig.save(FLEET);
  rig.wait(700);
  t.deepEqual(restarts(rig), [2, 2, 2]);
});

test("an emergency does not hold a handset in settings that give no service", (t) => {
  const rig = started();
  rig.setWifiPassword("first password");
  rig.save(NEW_WIFI);
  rig.wait(20);
  rig.do("ana", { do: "callType", callType: "emergency" });
  rig.wait(50);
  t.is(rig.shows()[0], "idle");
});

test("a new group key is kept by a handset that then starts out of the server's reach", (t) => {
  const rig = started();
  rig.save(changed((fleet) => (fleet.groups.hill.key = NEW_KEY)));
  while (rig.starts.ana.length === 1) rig.wait(0.001);
  rig.world.medium.cut(["ana"]);
  rig.wait(200);
  t.deepEqual([rig.starts.ana.length, rig.settings.ana.groups[1].key], [2, NEW_KEY]);
});

test("a board is not given settings with which it could never reach a server", (t) => {
  const rig = started({ boards: true });
  rig.save(changed((fleet) => (fleet.wifi = undefined)));
  rig.wait(70);
  t.deepEqual(restarts(rig), [0, 0, 0]);
  t.is(rig.events.filter((line) => /^ana is not offered .*lacks wifi/.test(line)).length, 1);
});

test("recordings of an earlier change, played at any moment, bring nothing back", (t) => {
  const rig = started();
  rig.save(RAISED);
  rig.wait(20);
  rig.save(changed((fleet) => (fleet.users.ana.priority = 7)));
  rig.wait(20);
  const recorded = rig.packets.filter(({ from, to }) => from === "ana" || to === "ana");
  const { infrastructure, medium } = rig.world;
  const stranger = medium.attach("stranger", "wired").open(9, () => {});
  // As if from the server's own address, and also as the answer to each of the handset's requests.
  const play = () => {
    for (const { to, bytes, destination } of recorded) {
      if (to === "server") stranger.send(bytes, destination);
      else rig.fromServer.ana(bytes.slice(), infrastructure.server.address, 5060);
    }
  };
  const [events, starts] = [rig.events.length, rig.starts.ana.length];
  for (const isAsking of [false, true]) {
    if (isAsking) medium.block("server", "ana");
    for (let round = 0; round < 16; round++) {
      play();
      rig.wait(0.4);
    }
  }
  medium.unblock("server", "ana");
  rig.wait(30);
  t.deepEqual([rig.events.length, rig.starts.ana.length], [events, starts]);
  t.is(rig.settings.ana.self.priority, 7);
  const answers = rig.packets.filter(({ to }) => to === "stranger");
  const shortest = Math.min(
    ...recorded.filter(({ to }) => to === "server").map(({ bytes }) => bytes.length),
  );
  t.true(answers.length > 0 && answers.every(({ bytes }) => bytes.length < shortest));
});

test("a power cut at every byte of a change leaves a handset in service, and it catches up", (t) => {
  const alone = (priority) => changed((fleet) => (fleet.users.ana.priority = priority), ANA_ALONE);
  const rig = started({ fleet: alone(100) });
  const ana = rig.world.radio("ana");
  const { flash } = ana.board;
  const seen = new Set();
  // Two sectors are erased first. The store's own test cuts those byte by byte.
  for (let bytes = 0, wasCut = true, old = 100; wasCut; bytes += bytes < 8192 ? 1024 : 1) {
    const next = 100 + ((old + 1) % 100);
    wasCut = false;
    flash.cutPowerAfter(bytes, () => {
      wasCut = true;
      rig.world.scheduler.at(rig.world.nowMs, () => {
        ana.restart();
        seen.add({ [old]: "old", [next]: "new" }[rig.settings.ana.self.priority]);
      });
    });
    rig.save(alone(next));
    rig.wait(18);
    t.deepEqual([rig.settings.ana.self.priority, ana.shows], [next, "idle"], `after ${bytes}`);
    old = next;
  }
  t.deepEqual([...seen], ["old", "new"]);
});
