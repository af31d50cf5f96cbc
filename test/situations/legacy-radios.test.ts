import { execFileSync } from "node:child_process";
import { join } from "node:path";
import test from "ava";
import { pcapFile } from "../../host-sim/output/pcap.js";
import { runGroup } from "../support/group.js";
import { testWith } from "../support/outside.js";
import { scratch } from "../support/scratch.js";

const USERS = {
  truck: { priority: 10, radio: "lmr" },
  van: { priority: 10, radio: "lmr" },
  ana: { priority: 50 },
  ben: { priority: 10 },
};
const press = (ms, name) => [ms, { press: name }];
const release = (ms, name) => [ms, { release: name }];

for (const home of ["mcptt", "iwf"]) {
  for (const filter of [false, true]) {
    const where = `home ${home}${filter ? ", filtered" : ""}`;
    const run = (group, steps, more) => runGroup(USERS, { home, filter, ...group }, steps, more);

    test(`${where}: voice and the talker's name pass both ways`, (t) => {
      const r = run({}, [press(1000, "van"), release(2000, "van"), press(3000, "ben")]);
      t.deepEqual([r.heard("ben", 2000), r.heard("truck", 2000)], [["van"], ["van"]]);
      t.deepEqual(r.screenAt("ben", 2000).lines, ["van"]);
      t.deepEqual([r.heard("van", 4000), r.heard("truck", 4000)], [["ben"], ["ben"]]);
      const toRadio = r.packets.filter(({ to, atMs }) => to === "van" && atMs > 3000);
      t.true(toRadio.some(({ bytes }) => Buffer.from(bytes).includes("ben\0")));
    });

    test(`${where}: the LMR channel is kept by whoever keys first`, (t) => {
      const r = run({}, [press(1000, "truck"), press(1500, "van"), release(2500, "truck")]);
      t.deepEqual([r.heard("ben", 2500), r.heard("van", 2500)], [["truck"], []]);
      t.deepEqual([r.heard("ben", 3500), r.heard("truck", 3500)], [["van"], ["van"]]);
    });

    for (const queue of [8, 0]) {
      test(`${where}, queue ${queue}: a radio keyed over a talker waits, then is live`, (t) => {
        const steps = [press(1000, "ben"), press(1500, "truck"), release(2500, "ben")];
        const r = run({ override: "dual", queue }, steps);
        t.deepEqual([r.heard("ana", 2500), r.heard("van", 2500)], [["ben"], ["ben"]]);
        t.deepEqual(r.heard("ana", 3000), ["truck"]);
        t.true(r.mouthToEar.maxMs < 200);
      });
    }

    test(`${where}: a radio and a handset granted at the same moment both go on`, (t) => {
      for (const lagMs of [-60, -20, 0, 30]) {
        const r = run({ override: "dual", hear: "both" }, [
          press(1000, "ana"),
          press(1000 + lagMs, "truck"),
        ]);
        t.deepEqual(r.heard("ben", 1900), ["truck", "ana"], `${lagMs} ms`);
      }
    });

    test(`${where}: a stuck radio is cut off at the limit, and stays so`, (t) => {
      const r = run({ talkLimit: "2s" }, [press(1000, "truck")], { duration: "8s" });
      t.deepEqual([r.heard("ben", 2900), r.heard("ben", 3500)], [["truck"], []]);
      t.deepEqual(r.showsOf("ben").slice(-2), ["listening", "idle"]);
    });

    for (const node of ["server", "iwf"]) {
      test(`${where}: a keyed radio is heard again after the ${node} restarts`, (t) => {
        const r = run({}, [press(1000, "truck"), [2000, { restart: node }]], { duration: "12s" });
        t.deepEqual(r.heard("ben", 12000), ["truck"]);
      });
    }
  }
}

test("filtering cuts the requests that cross, and users see the same queue", (t) => {
  const names = ["ana", "ben", "cy", "dee", "eli"];
  const users = { truck: { radio: "lmr" }, ...Object.fromEntries(names.map((name) => [name, {}])) };
  const outcome = (filter) => {
    const r = runGroup(users, { home: "iwf", filter }, [
      press(1000, "truck"),
      ...names.map((name, index) => press(1500 + 100 * index, name)),
      [2500, { expect: { queued: names } }],
      release(2600, ["cy", "dee", "eli"]),
      release(3000, "truck"),
      [3500, { expect: { talking: ["ana"], queued: ["ben"] } }],
      release(3500, "ana"),
      [4000, { expect: { talking: ["ben"], queued: [] } }],
    ]);
    t.deepEqual(r.failures, []);
    return r.floor.filter(({ type, to }) => type === "request" && to === "iwf").length;
  };
  t.deepEqual([outcome(false), outcome(true)], [5, 2]);
});

test("a filter forwards only what could win of simultaneous requests", (t) => {
  const users = { ana: { priority: 20 }, ben: { priority: 10 }, cy: { priority: 30 }, dee: {} };
  const steps = [press(1000, Object.keys(users)), [1500, { expect: { talking: ["cy"] } }]];
  const r = runGroup(users, { home: "iwf", filter: true, queue: 0 }, steps);
  t.deepEqual(r.failures, []);
  const crossed = r.floor.filter(({ type, to }) => type === "request" && to === "iwf");
  t.deepEqual(
    crossed.map(({ priority }) => priority),
    [20, 30],
  );
});

test("the IWF's filter answers a losing radio itself", (t) => {
  const crossed = (filter) => {
    const steps = [press(1000, "ana"), press(1500, "truck"), release(2000, "truck")];
    const { floor } = runGroup(USERS, { filter, queue: 0 }, steps);
    return floor.filter(({ type, from }) => type === "request" && from === "iwf").length;
  };
  t.deepEqual([crossed(false), crossed(true)], [1, 0]);
});

testWith(["tshark"], "tshark sees the dual floor bit and no revoke over a radio", (t) => {
  const r = runGroup(USERS, { override: "dual" }, [press(1000, "truck"), press(2000, "ana")]);
  const path = join(scratch(t), "air.pcap");
  const pcap = pcapFile(path);
  for (const packet of r.packets) pcap.add(packet);
  pcap.close();
  const subtypes = (filter) => {
    const args = ["-r", path, "-Y", filter, "-T", "fields", "-e", "rtcp.app.subtype"];
    const lines = execFileSync("tshark", args, { encoding: "utf8", stdio: "pipe" }).split("\n");
    return [...new Set(lines.filter(Boolean).map((line) => line & 15))].sort();
  };
  const dual = "rtcp.app_data.mcptt.floor_ind & 0x0200";
  t.deepEqual(subtypes(dual), [1, 2]);
  t.deepEqual(
    subtypes(`${dual} && ip.dst == ${r.packets.find((p) => p.to === "iwf").destination.address}`),
    [2],
  );
  t.false(subtypes("rtcp.app.name").includes(6));
  t.deepEqual(subtypes("_ws.malformed"), []);
});
