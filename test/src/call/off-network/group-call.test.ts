// Probing, announcing, merging and call types.
import test from "ava";
import { SeededRandom } from "../../../../host-sim/simulator/world/seeded-random.js";
import { decodeSdp } from "../../../../src/wire/sdp.js";
import { uriOf } from "../../floor/off-network/group.js";
import { Air, OPS } from "./air.js";

function inOneCall(air, ...names) {
  return names.map((name) => {
    const calls = air.powerOn(name);
    air.wait(500);
    return calls;
  });
}

const typesOf = (all) => all.map(({ callType }) => callType);

test("the first handset probes for 150 ms, then announces a call", (t) => {
  const air = new Air();
  air.powerOn("ana");
  air.wait(1000);
  t.deepEqual(
    air.log.map(({ type, atMs }) => `${type} ${atMs}`),
    ["probe 0", "probe 40", "probe 80", "probe 120", "announcement 150"],
  );
  const call = air.log.at(-1);
  t.like(call, {
    groupId: OPS.uri,
    originator: uriOf("ana"),
    callType: "normal",
    refreshMs: 10000,
  });
  t.like(decodeSdp(call.sdp), { voice: { address: "239.1.2.3" }, floor: { queueing: true } });
});

test("later handsets join the call in progress", (t) => {
  const air = new Air();
  inOneCall(air, "ana", "ben", "cy", "dee");
  t.true(air.announcements(500).every((call) => call.probeResponse));
  t.deepEqual([...new Set(air.announcements().map((call) => call.originator))], [uriOf("ana")]);
});

test("a group announces its call about once in 10 s, however many members it has", (t) => {
  const air = new Air();
  inOneCall(air, "ana", "ben", "cy", "dee");
  air.wait(600000);
  const { length } = air.announcements(2000);
  t.true(length >= 45 && length <= 90, `${length}`);
});

test("handsets that power on together end in one call, also with loss", (t) => {
  for (let seed = 1; seed <= 30; seed++) {
    const air = new Air(seed, { loss: 0.25 });
    for (const name of ["ana", "ben", "cy", "dee"]) air.powerOn(name);
    air.wait(60000);
    t.is(air.callsAlive().length, 1);
  }
});

test("two calls merge into the urgent one, and each handset keeps its call and SSRC", (t) => {
  for (const urgent of [0, 1]) {
    const air = new Air();
    const all = ["ana", "ben"].map((name) => air.powerOn(name));
    const before = all.map(({ call }) => call);
    air.medium.cut(["ana"]);
    all[urgent].setCallType("imminent-peril");
    air.wait(20000);
    air.medium.restore(["ana"]);
    air.wait(14000);
    t.deepEqual(typesOf(all), ["imminent-peril", "imminent-peril"]);
    t.deepEqual(air.callsAlive(), [uriOf(all[urgent].name)]);
    t.true(all.every(({ call }, index) => call === before[index]));
  }
});

test("a call with a real start time is the older, and times go on from its last change", (t) => {
  const air = new Air();
  const [ana] = inOneCall(air, "ana");
  const atS = 1_800_000_000;
  air.announce({ originator: uriOf("dee"), callId: 65535, startedAtS: atS, changedAtS: atS });
  air.wait(42000);
  ana.setCallType("emergency");
  t.like(air.log.at(-1), { originator: uriOf("dee"), startedAtS: atS, changedAtS: atS + 42 });
});

test("a handset that joins a call in confirm mode accepts it", (t) => {
  const air = new Air();
  const [ana] = inOneCall(air, "ana");
  ana.select(undefined);
  ana.select(OPS);
  air.announce({ originator: uriOf("dee"), callId: 9, confirm: true });
  t.like(air.log.at(-1), { type: "accept", callId: 9, callType: "normal", sender: uriOf("ana") });
});

for (const callType of ["emergency", "imminent-peril"]) {
  test(`${callType}: the group and latecomers learn of it, and only its user ends it`, (t) => {
    const air = new Air();
    const all = inOneCall(air, "ana", "ben");
    all[1].setCallType(callType);
    air.wait(10);
    t.is(all[0].callType, callType);
    all.push(...inOneCall(air, "cy"));
    all[0].setCallType(callType);
    all[0].setCallType("normal");
    air.wait(1000000);
    all[1].setCallType("normal");
    air.wait(10000);
    for (const { heard } of all) t.deepEqual(heard.callTypes, [callType, "normal"]);
    t.is(air.log.filter(({ type }) => type === `${callType}-end`).length, 5);
  });
}

test("the call is as urgent as its most urgent user", (t) => {
  const air = new Air();
  const all = inOneCall(air, "ana", "ben", "cy");
  const after = (index, callType) => {
    all[index].setCallType(callType);
    air.wait(50);
    return [...new Set(typesOf(all))].join();
  };
  t.is(after(0, "imminent-peril"), "imminent-peril");
  t.is(after(1, "emergency"), "emergency");
  t.is(after(2, "emergency"), "emergency");
  t.is(after(1, "normal"), "emergency");
  t.is(after(2, "normal"), "imminent-peril");
  t.is(after(0, "normal"), "normal");
});

test("a handset that missed the end of an emergency does not bring it back", (t) => {
  const air = new Air();
  const all = inOneCall(air, "ana", "ben", "cy");
  all[0].setCallType("emergency");
  air.wait(100);
  air.medium.cut(["cy"]);
  all[0].setCallType("normal");
  air.wait(30000);
  air.medium.restore(["cy"]);
  air.wait(14000);
  for (const { heard } of all) t.deepEqual(heard.callTypes, ["emergency", "normal"]);
});

test("an emergency ends when its user changes group, and lapses when its user vanishes", (t) => {
  const air = new Air();
  const [ana, ben, cy] = inOneCall(air, "ana", "ben", "cy");
  ana.setCallType("emergency");
  air.wait(100);
  ana.select(undefined);
  air.wait(10);
  t.is(cy.callType, "normal");

  ben.setCallType("emergency");
  air.wait(10);
  air.medium.cut(["ben"]);
  air.wait(254999);
  t.is(cy.callType, "emergency");
  air.wait(1);
  t.is(cy.callType, "normal");
});

test("a handset that restarts does not call off its own user's emergency", (t) => {
  const air = new Air();
  const [ana] = inOneCall(air, "ana");
  air.announce({ callType: "emergency", changedAtS: 5, changedBy: uriOf("ben") });
  const [ben] = inOneCall(air, "ben");
  air.wait(60000);
  t.deepEqual(typesOf([ana, ben]), ["emergency", "emergency"]);
});

test("a call type that the fleet does not list is a normal call", (t) => {
  const air = new Air();
  const ana = air.powerOn("ana", { ...OPS, rules: { ...OPS.rules, callTypes: ["normal"] } });
  ana.setCallType("emergency");
  air.wait(1000);
  t.is(ana.callType, "normal");
});

test("after any changes of type and any partitions, all agree and fall quiet", (t) => {
  const types = ["normal", "imminent-peril", "emergency"];
  for (let seed = 1; seed <= 60; seed++) {
    const air = new Air(seed, { loss: 0.25, jitterMs: 100 });
    const names = ["ana", "ben", "cy", "dee"];
    const all = names.map((name) => air.powerOn(name));
    const random = new SeededRandom(seed);
    const wanted = [0, 0, 0, 0];
    for (let step = 0; step < 20; step++) {
      const index = random.below(4);
      wanted[index] = random.chance(0.6) ? 0 : random.below(3);
      all[index].setCallType(types[wanted[index]]);
      air.medium[random.chance(0.5) ? "cut" : "restore"](names.filter(() => random.chance(0.4)));
      air.wait(random.below(8000));
    }
    air.medium.restore(names);
    air.medium.network = { ...air.medium.network, loss: 0 };
    air.wait(30000);
    t.deepEqual(new Set(typesOf(all)), new Set([types[Math.max(...wanted)]]), `seed ${seed}`);
    const before = air.log.length;
    t.is(air.callsAlive().length, 1);
    t.true(air.log.length - before < 25);
  }
});
