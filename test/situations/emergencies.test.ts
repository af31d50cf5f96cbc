// Emergencies and rights, through whole fleets.
import test from "ava";
import { NODE_ENGINE } from "../../host-sim/simulator/world/engine.js";
import { runGroup } from "../support/group.js";
import { amplitudeAt, between } from "../support/signals.js";

const RADIO = { truck: { radio: "lmr" } };
/** Each way to an arbiter: the group's options, and any further users. */
const ARBITERS = {
  "at the server": [{}],
  "off-network": [{ mode: "off-network" }],
  "at the IWF": [{ home: "iwf" }, RADIO],
  "at the IWF, behind a filter": [{ home: "iwf", filter: true }, RADIO],
};

/** Handsets that were flashed while everybody had every right. */
const UNAWARE = {
  name: "node",
  powerOn(board, settings) {
    const free = (it) => (it.uri === settings.self.uri ? { ...it, mayDeclare: undefined } : it);
    const groups = settings.groups.map((it) => ({ ...it, members: it.members?.map(free) }));
    return NODE_ENGINE.powerOn(board, { ...settings, self: free(settings.self), groups });
  },
};

const declares = (name, type = "emergency") => ({ callType: { [name]: type } });
const expect = (atMs, outcome) => [atMs, { expect: outcome }];

for (const [where, [group, more]] of Object.entries(ARBITERS)) {
  const users = { chief: { priority: 200 }, ana: {}, ben: {}, cy: {}, ...more };

  test(`${where}: a claim without the right ranks as normal, and is shown to nobody`, (t) => {
    const guest = { ana: { mayDeclare: ["imminent-peril"] } };
    const steps = [
      [2000, { press: "chief", ...declares("ana") }],
      [3000, { press: "ana" }],
      expect(3500, { talking: ["chief"], queued: ["ana"] }),
      [4000, { release: "chief" }],
      expect(5000, { talking: ["ana"] }),
    ];
    const r = runGroup({ ...users, ...guest }, group, steps, { options: { engine: UNAWARE } });
    t.deepEqual([r.failures, r.screenAt("ben", 5000).badges], [[], []]);
    if (!group.mode) t.deepEqual(r.screenAt("ana", 5000).badges, ["NOT ALLOWED"]);
  });

  test(`${where}: declaring while queued overrides, and ending it while talking goes on`, (t) => {
    const r = runGroup(users, group, [
      [2000, { press: "chief" }],
      [2500, { press: "ben" }],
      [3000, { press: "ana" }],
      expect(3500, { queued: ["ben", "ana"] }),
      [4000, declares("ana")],
      expect(4300, { talking: ["ana"], queued: ["ben"], shows: { chief: "overridden" } }),
      [5000, { release: "chief", ...declares("ana", "normal") }],
      expect(5500, { talking: ["ana"], queued: ["ben"] }),
      [6000, { press: "chief" }],
      expect(6500, { talking: ["chief"] }),
    ]);
    t.deepEqual(r.failures, []);
    t.deepEqual(
      [4500, 5500].map((atMs) => r.screenAt("cy", atMs).badges),
      [["EMERGENCY: ana"], []],
    );
  });

  test(`${where}: declaring while talking raises the press that is in hand`, (t) => {
    const r = runGroup(users, group, [
      [2000, { press: "ana" }],
      [3000, declares("ana")],
      [3500, { press: "chief" }],
      expect(4000, { talking: ["ana"], queued: ["chief"], hears: { cy: ["ana"] } }),
    ]);
    t.deepEqual([r.failures, r.showsOf("ana").filter((it) => it === "talking").length], [[], 1]);
  });

  test(`${where}: an emergency outlasts a restart, and so does its end`, (t) => {
    const r = runGroup(users, group, [
      [2000, declares("ana")],
      [2100, { restart: "ana", press: "chief" }],
      [4000, { press: "ana" }],
      expect(4500, { talking: ["ana"] }),
      [5000, { release: ["ana", "chief"], ...declares("ana", "normal") }],
      [5100, { restart: "ana" }],
    ]);
    t.deepEqual(r.failures, []);
    t.deepEqual(
      [3500, 6000].map((atMs) => r.screenAt("ana", atMs).badges),
      [["EMERGENCY"], []],
    );
  });

  test(`${where}: a group gives a member another priority, up or down`, (t) => {
    const r = runGroup(users, { ...group, priorities: { ana: 100, chief: 2 } }, [
      [2000, { press: "chief" }],
      [3000, { press: "ana" }],
      expect(3500, { talking: ["ana"] }),
    ]);
    t.deepEqual(r.failures, []);
  });

  for (const duplex of ["half", "full"]) {
    test(`${where}: an emergency ends a ${duplex}-duplex call within 1 s, and says why`, (t) => {
      const board = { audio: "full-duplex" };
      const steps = [
        [2000, { call: ["ana", "ben"] }],
        [2500, { press: ["ana", "chief"] }],
        [3000, declares("cy", "imminent-peril")],
        [3100, { press: "cy" }],
        expect(4000, { hears: { ben: ["ana"] } }),
        [4000, declares("cy")],
        expect(5000, { talking: ["cy"], hears: { ana: ["cy"], ben: ["cy"] } }),
      ];
      const fleet = { privateCalls: { duplex } };
      const r = runGroup({ ...users, ana: board, ben: board }, group, steps, { fleet });
      t.deepEqual(r.failures, []);
      for (const name of ["ana", "ben"]) {
        t.like(r.screenAt(name, 5000), {
          lines: ["Group emergency", "cy"],
          badges: ["EMERGENCY: cy"],
        });
      }
    });
  }

  test(`${where}: nobody who hears an emergency is called away, or calls away`, (t) => {
    const r = runGroup(users, group, [
      [2000, { ...declares("cy"), press: "cy" }],
      [3000, { call: ["ana", "ben"] }],
      expect(3500, { hears: { ana: ["cy"], ben: ["cy"] } }),
    ]);
    t.deepEqual([r.failures, r.screenAt("ana", 3500).lines[0]], [[], "Group emergency"]);
  });
}

test("a new call type gets through a link that loses a third", (t) => {
  for (const mode of ["on-network", "off-network"]) {
    for (let seed = 1; seed <= 8; seed++) {
      const steps = [
        [2000, { press: "chief" }],
        [2500, { press: "ana" }],
        [3000, { network: { loss: "33%" }, ...declares("ana") }],
        [4500, { network: { loss: 0 } }],
        expect(5500, { talking: ["ana"] }),
      ];
      const r = runGroup({ chief: { priority: 9 }, ana: {} }, { mode }, steps, { seed });
      t.deepEqual(r.failures, [], `${mode}, seed ${seed}`);
    }
  }
});

test("a handset neither offers nor shows a type that its user lacks, or the fleet does not rank", (t) => {
  for (const [ana, fleet] of [
    [{ mayDeclare: ["imminent-peril"] }, {}],
    [{}, { callTypes: ["normal", "imminent-peril"] }],
  ]) {
    const steps = [
      [2000, declares("ana")],
      [3000, { gesture: { ana: "emergency" } }],
      [6000, { tap: { ana: "menu" } }],
    ];
    const r = runGroup({ ana, ben: {} }, {}, steps, { fleet });
    t.is(r.screenAt("ana", 2000).lines[0], "Not allowed");
    t.false(r.screens.some((screen) => /EMERGENCY/.test(screen.headline + screen.badges)));
    const { items } = r.screenAt("ana", 6500).menu;
    t.deepEqual(items, ["Volume", "Private call", "Imminent peril", "Close"]);
  }
});

test("off-network, the others are shown whose emergency it is while nobody talks", (t) => {
  const r = runGroup({ ana: {}, ben: {} }, { mode: "off-network" }, [[2000, declares("ana")]]);
  t.deepEqual(
    ["ana", "ben"].map((name) => r.screenAt(name, 3000).badges),
    [["EMERGENCY"], ["EMERGENCY: ana"]],
  );
});

test("an emergency brings back only those who have its group selected, or then select it", (t) => {
  const names = ["ana", "ben", "cy"];
  const groups = { ops: { members: names }, yard: { members: names } };
  const steps = [
    [2000, { call: ["ana", "ben"] }],
    [2500, { select: { ana: "yard", ben: "yard" } }],
    [3000, { ...declares("cy"), press: ["cy", "ana"] }],
    expect(4500, { hears: { ben: ["ana"] } }),
    [5000, { select: { ben: "ops" } }],
    expect(6000, { hears: { ben: ["cy"], ana: [] } }),
  ];
  const r = runGroup({ ana: {}, ben: {}, cy: {} }, {}, steps, { fleet: { groups } });
  t.deepEqual([r.failures, r.screenAt("ana", 6000).title], [[], "yard"]);
});

test("an emergency reaches a private call with keys, and from a prearranged group", (t) => {
  const keyed = (digit) => ({ password: `word ${digit}`, key: digit.repeat(32) });
  for (const call of ["chat", "prearranged"]) {
    const r = runGroup({ ana: keyed("a"), ben: keyed("b"), cy: keyed("c") }, { call }, [
      [2000, { call: ["ana", "ben"] }],
      [3000, { ...declares("cy"), press: "cy" }],
      expect(4000, { talking: ["cy"], hears: { ana: ["cy"], ben: ["cy"] } }),
    ]);
    t.deepEqual(r.failures, [], call);
  }
});

test("a handset that does not know the INFO is brought back to the group that it left", (t) => {
  const renamed = (bytes, from, to) =>
    Buffer.from(Buffer.from(bytes).toString("latin1").replaceAll(from, to), "latin1");
  const engine = {
    name: "node",
    powerOn(board, settings) {
      const open = board.link.open.bind(board.link);
      board.link.open = (port, receive) => {
        const socket = open(port, (bytes, ...from) =>
          receive(renamed(bytes, "INFO", "OFNI"), ...from),
        );
        const send = socket.send.bind(socket);
        socket.send = (bytes, to) => send(renamed(bytes, "OFNI", "INFO"), to);
        return socket;
      };
      return NODE_ENGINE.powerOn(board, settings);
    },
  };
  const steps = [
    [2000, { call: ["ana", "ben"] }],
    [3000, { ...declares("cy"), press: "cy" }],
    expect(4000, { hears: { ana: ["cy"], ben: ["cy"] } }),
  ];
  const r = runGroup({ ana: {}, ben: {}, cy: {} }, {}, steps, { options: { engine } });
  t.deepEqual([r.failures, r.screenAt("ana", 4000).lines[0]], [[], "Call ended"]);
});

test("a discreet listener comes back for an emergency, and is not called away during one", (t) => {
  const users = { ana: {}, ben: { priority: 9 }, cy: {}, spy: {} };
  const fleet = {
    groups: { ops: { members: ["cy", "spy"] } },
    privateCalls: { override: "dual", overriddenAudioTo: ["spy"] },
  };
  for (const emergencyAtMs of [2200, 4500]) {
    const steps = [
      [2000, { call: ["ana", "ben"] }],
      [2500, { press: "ana" }],
      [3000, { press: "ben" }],
      expect(4000, { hears: { spy: [emergencyAtMs < 3000 ? "cy" : "ana"] } }),
      [emergencyAtMs, { ...declares("cy"), press: "cy" }],
      expect(5500, { talking: ["ana", "ben", "cy"], hears: { spy: ["cy"] } }),
      expect(7000, { hears: { spy: ["cy"] } }),
    ];
    t.deepEqual(runGroup(users, {}, steps, { fleet }).failures, []);
  }
});

test("an emergency call takes its callee out of an ordinary one, and nothing ends it", (t) => {
  const users = { ana: {}, ben: {}, cy: {}, dee: {}, guest: { mayDeclare: [] } };
  const steps = [
    [2000, { call: ["ana", "ben"] }],
    [2500, { press: "ben", ...declares("guest"), call: ["guest", "ben"] }],
    expect(3400, { hears: { ana: ["ben"] } }),
    [3500, { ...declares("cy"), call: ["cy", "ben"] }],
    [4000, { press: "cy" }],
    [4500, { ...declares("dee"), call: ["dee", "ben"] }],
    [5000, { press: "dee" }],
    expect(6500, { hears: { ben: ["cy"], ana: ["dee"] } }),
  ];
  const r = runGroup(users, {}, steps, { options: { engine: UNAWARE } });
  t.deepEqual(r.failures, []);
  t.like(r.screenAt("ben", 3900), { title: "cy", badges: ["EMERGENCY: cy", "PRIVATE"] });
  t.deepEqual(r.screenAt("ana", 3900).lines, ["Call ended"]);
  t.true(r.screenAt("dee", 4900).lines.includes("User busy"));
});

test("a listener who hears only the overridden talker is told who overrides, and why", (t) => {
  for (const [group, more] of [[{}], [{ home: "iwf" }, RADIO]]) {
    const r = runGroup(
      { ana: {}, ben: {}, cy: { hear: "overridden" }, ...more },
      { ...group, override: "dual" },
      [
        [2000, { press: "ana" }],
        [3000, { ...declares("ben"), press: "ben" }],
        expect(4000, { hears: { cy: ["ana"] } }),
      ],
    );
    t.deepEqual(r.failures, []);
    t.like(r.screenAt("cy", 4000), { lines: ["ben", "ana"], badges: ["EMERGENCY: ben"] });
    t.true(amplitudeAt(between(r.loudspeaker("cy"), 3000, 3500), 2400) > 200);
    t.true(amplitudeAt(between(r.loudspeaker("cy"), 2500, 3000), 2400) < 20);
  }
});

test("the overridden talker of a dual group who declares an emergency changes places", (t) => {
  const r = runGroup({ ana: {}, ben: { priority: 9 }, cy: {} }, { override: "dual" }, [
    [2000, { press: "ana" }],
    [3000, { press: "ben" }],
    [4000, declares("ana")],
    expect(4500, { shows: { ana: "talking", ben: "talking-overridden" }, hears: { cy: ["ana"] } }),
  ]);
  t.deepEqual(r.failures, []);
});

test("with home: iwf, a filter changes no position and no answer", (t) => {
  const users = { chief: { priority: 200 }, ana: {}, ben: {}, cy: { priority: 5 }, ...RADIO };
  const orders = [
    ["ana", "truck", "ben", "cy"],
    ["ana", "ben", "truck", "cy"],
    ["truck", "ana", "ben", "cy"],
    ["cy", "ana", "ben", "truck"],
  ];
  for (const order of orders) {
    for (const queue of [3, 8]) {
      const [filtered, plain] = [true, false].map((filter) => {
        const seen = [];
        const r = runGroup(
          users,
          { home: "iwf", filter, queue },
          [
            [2000, { press: "chief" }],
            ...order.map((name, at) => [2500 + 300 * at, { press: name }]),
            ...["chief", ...order].map((name, at) => [4000 + 300 * at, { release: name }]),
          ],
          { options: { prepare: (world) => watchPlaces(world, order, seen) } },
        );
        return r.failures.length === 0 && seen;
      });
      t.deepEqual(filtered, plain, `${order} in a queue of ${queue}`);
      t.is(plain[0].filter((place) => /^queued \d/.test(place)).length, Math.min(queue, 4));
    }
  }
});

function watchPlaces(world, names, seen) {
  const placeOf = (name) => `${world.radio(name).shows} ${world.radio(name).queuePosition}`;
  for (let atMs = 3900; atMs < 5500; atMs += 300) {
    world.scheduler.at(atMs, () => seen.push(names.map(placeOf)));
  }
}
