import { execFileSync } from "node:child_process";
import { join } from "node:path";
import test from "ava";
import { pcapFile } from "../../host-sim/files/pcap.js";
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

test("with a filter, the floor goes round in the order that it would without", (t) => {
  const users = { boss: { priority: 99 }, truck: { priority: 10, radio: "lmr" } };
  const crew = { ana: { priority: 10 }, ben: { priority: 10 }, cy: { priority: 10 } };
  const order = ["boss", "ana", "ben", "truck", "cy"];
  for (const filter of [false, true]) {
    const r = runGroup({ ...users, ...crew }, { home: "iwf", filter }, [
      ...order.map((name, index) => press(1000 + 200 * index, name)),
      ...order.map((name, index) => release(2500 + 300 * index, name)),
    ]);
    const talkers = r.timeline.filter(({ shows }) => shows === "talking").map(({ user }) => user);
    t.deepEqual(talkers, order);
  }
});

test("a request that has waited at a filter neither overrides nor loses its rank", (t) => {
  const priorities = { low: 10, high: 100, ana: 60, ben: 50, cy: 5 };
  const users = Object.fromEntries(
    Object.entries(priorities).map(([name, priority]) => [name, { priority }]),
  );
  const r = runGroup(users, { home: "iwf", filter: true, override: "dual" }, [
    ...["low", "high", "ana", "ben"].map((name, index) => press(1000 + 200 * index, name)),
    release(2000, "high"),
    release(2200, "ana"),
    press(2400, "cy"),
    [2600, { expect: { talking: ["low"], queued: ["ben", "cy"] } }],
    release(2600, "low"),
    [2800, { expect: { talking: ["ben"] } }],
  ]);
  t.deepEqual(r.failures, []);
});

test("requests at a filter count towards a full queue", (t) => {
  const users = { boss: { priority: 99 }, ana: {}, ben: {}, cy: { priority: 50 } };
  const steps = Object.keys(users).map((name, index) => press(1000 + 200 * index, name));
  const r = runGroup(users, { home: "iwf", filter: true, queue: 2 }, steps);
  t.deepEqual([r.showsAt("ben", 2000), r.showsAt("cy", 2000)], ["queued", "denied"]);
});

test("beside a radio, simultaneous handsets still leave one of them", (t) => {
  const users = { ...USERS, cy: { priority: 100, mayOverride: false } };
  const steps = [press(1000, "truck"), press(1040, "ana"), press(1060, "cy")];
  const r = runGroup(users, { override: "dual", hear: "both" }, steps);
  t.deepEqual(r.heard("ben", 2000), ["truck", "cy"]);
});

test("a stuck radio does not earn a new limit from each override", (t) => {
  const overrides = [2500, 4000, 5500].flatMap((ms) => [
    press(ms, "ana"),
    release(ms + 200, "ana"),
  ]);
  const r = runGroup(USERS, { talkLimit: "2s" }, [press(1000, "truck"), ...overrides]);
  t.deepEqual(
    [3100, 3900, 5400].map((ms) => r.heard("ben", ms)),
    [["truck"], [], []],
  );
});

test("a radio in two groups shows the one that it is tuned to", (t) => {
  const groups = { ops: { members: ["truck", "ana"] }, yard: { members: ["truck", "ben"] } };
  const steps = [press(1000, "ben"), [2000, { select: { truck: "yard" } }]];
  const r = runGroup(USERS, {}, steps, { fleet: { groups } });
  t.deepEqual([r.showsAt("truck", 1900), r.showsAt("truck", 2000)], ["idle", "listening"]);
  t.deepEqual([r.heard("truck", 1900), r.heard("truck", 2900)], [[], ["ben"]]);
});

test("when either side restarts, the other soon drops a talker that is no more", (t) => {
  const home = runGroup(USERS, { home: "iwf" }, [press(1000, "ana"), [2000, { restart: "iwf" }]]);
  t.is(home.showsAt("ana", 2100), "denied");
  const away = runGroup(USERS, {}, [press(1000, "truck"), [2000, { restart: "iwf" }]], {
    duration: "4s",
  });
  t.deepEqual(away.heard("ben", 3000), ["truck"]);
});
