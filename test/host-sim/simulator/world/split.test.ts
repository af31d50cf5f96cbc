import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { runToFolder } from "../../../../host-sim/simulator/report/run-to-folder.js";
import { scenarioFrom } from "../../../../host-sim/simulator/scenario/read-scenario.js";
import { splitOf } from "../../../../host-sim/simulator/world/split.js";
import { fleetOf } from "../../../bench/fleets.js";
import { scratch } from "../../../support/scratch.js";

const sizesOf = (fleet, steps = []) =>
  splitOf(scenarioFrom({ fleet, duration: "1s", steps }))?.map(({ size }) => size);

test("a fleet of 200 is split where its groups share no member", (t) => {
  const fleet = fleetOf(4, 50);
  t.deepEqual(sizesOf(fleet), [50, 50, 50, 50]);
  fleet.groups.g3.members.push("u0-7");
  t.deepEqual(sizesOf(fleet), [100, 50, 50]);
  fleet.groups.all = { members: ["u1-0", "u2-0", "u3-0"] };
  t.is(sizesOf(fleet), undefined);
});

test("a smaller fleet, legacy radios and whatever could place a call keep it whole", (t) => {
  t.is(sizesOf(fleetOf(4, 49)), undefined);
  const fleet = fleetOf(4, 50);
  t.is(sizesOf(fleet, [{ at: "0s", call: ["u0-0", "u1-0"] }]), undefined);
  t.is(sizesOf(fleet, [{ at: "0s", gesture: { "u0-0": "menu" } }]), undefined);
  fleet.users["u0-0"] = { radio: "lmr" };
  t.is(sizesOf(fleet), undefined);
});

/** Each packet's time, ends and length, in the capture's order. */
function packetsIn(folder) {
  const pcap = readFileSync(join(folder, "air.pcap"));
  const packets = [];
  for (let at = 24; at < pcap.length; at += 16 + pcap.readUInt32LE(at + 8)) {
    const atUs = pcap.readUInt32LE(at) * 1e6 + pcap.readUInt32LE(at + 4);
    packets.push([atUs, pcap.toString("hex", at + 28, at + 42)]);
  }
  return packets;
}

test("in parts, everyone hears, sees and sends what they do in one piece", (t) => {
  const fleet = fleetOf(3, 3);
  fleet.groups.g2.mode = "off-network";
  const steps = [
    { at: "1s", press: ["u1-0", "u0-0", "u2-0"] },
    { at: "1300ms", press: "u1-1" },
    { at: "1700ms", expect: { talking: ["u2-0", "u0-0"], hears: { "u1-2": ["u1-0"] } } },
    { at: "1800ms", network: { loss: "10%", jitter: "20ms" } },
    { at: "1900ms", roam: { "u1-2": "300ms" } },
    { at: "2s", restart: "u0-1" },
    { at: "2400ms", release: "u1-0" },
    { at: "2900ms", expect: { queued: [], shows: { "u1-1": "talking" } } },
    { at: "3s", restart: "server" },
  ];
  const scenario = scenarioFrom({ fleet, duration: "7s", steps });
  const split = Object.values(fleet.groups).map(({ members }) => new Set(members));
  const [whole, parts] = [undefined, split].map((split) => {
    const folder = scratch(t);
    return { folder, record: runToFolder(scenario, folder, { split }) };
  });
  for (const user of Object.keys(fleet.users)) {
    const [a, b] = [whole, parts].map(({ folder }) => readFileSync(join(folder, `${user}.wav`)));
    t.true(a.equals(b), user);
  }
  const unordered = (list) => list.map((item) => JSON.stringify(item)).sort();
  for (const [key, value] of Object.entries(whole.record)) {
    if (key !== "timeline" && key !== "messages") t.deepEqual(parts.record[key], value, key);
    else t.deepEqual(unordered(parts.record[key]), unordered(value), key);
  }
  t.deepEqual(parts.record.expectations[0].seen, ["u2-0", "u0-0", "u1-0"]);
  t.deepEqual(unordered(packetsIn(parts.folder)), unordered(packetsIn(whole.folder)));
  const times = [
    packetsIn(parts.folder).map(([atUs]) => atUs),
    ...[parts.record.timeline, parts.record.messages].map((list) => list.map(({ atMs }) => atMs)),
  ];
  for (const list of times) t.true(list.every((time, at) => time >= (list[at - 1] ?? 0)));
});
