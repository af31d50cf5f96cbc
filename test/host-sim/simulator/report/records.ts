const NO_FIGURES = { count: 0 };

export function floorMessage(atMs, from, to, name, more = {}) {
  const rest = { protocol: "floor", detail: "", repeat: false };
  return { atMs, arrivedAtMs: atMs + 10, from, to, name, ...rest, ...more };
}

export function failure(atMs, more = {}) {
  const rest = { kind: "talking", expected: ["ana"], seen: ["ben"] };
  return { atMs, line: 7, passed: false, ...rest, ...more };
}

/** ben overrides the LMR radio rex in a dual group, while ana is queued. */
export function smallRecord(more = {}) {
  const timeline = [
    [0, { ana: "no-service", ben: "no-service", rex: "idle" }],
    [300, { ana: "idle", ben: "idle" }],
    [1000, { rex: "talking", ana: "listening", ben: "listening" }],
    [1500, { ana: "requesting" }],
    [1520, { ana: "queued" }],
    [2000, { ben: "talking", rex: "talking-overridden" }],
    [3000, { ben: "listening", rex: "talking" }],
  ];
  return {
    name: "small",
    seed: 1,
    engine: "node",
    durationMs: 4000,
    passed: true,
    nodes: [
      { name: "ana", kind: "handset", priority: 1, group: "ops" },
      { name: "ben", kind: "handset", priority: 9, group: "ops" },
      { name: "rex", kind: "lmr", priority: 1, group: "ops" },
      { name: "server", kind: "server" },
      { name: "iwf", kind: "iwf" },
    ],
    timeline: timeline.flatMap(([atMs, changes]) =>
      Object.entries(changes).map(([user, shows]) => ({ atMs, user, shows })),
    ),
    presses: [
      { user: "rex", atMs: 1000, releasedAtMs: undefined },
      { user: "ana", atMs: 1500, releasedAtMs: undefined },
      { user: "ben", atMs: 1980, releasedAtMs: 3000 },
    ],
    incidents: [{ atMs: 3500, text: "cut ana" }],
    expectations: [],
    messages: [
      floorMessage(0, "ana", "server", "REGISTER", { protocol: "sip" }),
      floorMessage(1980, "ben", "server", "Floor Request"),
      floorMessage(1990, "server", "ben", "Floor Granted"),
      floorMessage(1990, "server", "ana", "Floor Taken", { detail: "ben", arrivedAtMs: undefined }),
      floorMessage(1990, "server", "iwf", "Floor Taken", { detail: "ben" }),
      floorMessage(2000, "ben", "server", "Floor Ack"),
      floorMessage(2490, "server", "ana", "Floor Taken", { detail: "ben", repeat: true }),
    ],
    messagesLeftOut: 0,
    accessTime: { count: 1, minMs: 20, medianMs: 20, p95Ms: 20, maxMs: 20 },
    mouthToEar: NO_FIGURES,
    ...more,
  };
}

/** An hour in which the last of 1,000 handsets talks every ten seconds, and fails near the end. */
export function hugeRecord() {
  const names = Array.from({ length: 1000 }, (_, index) => `u${index}`);
  const turnsMs = Array.from({ length: 360 }, (_, turn) => turn * 10_000);
  const all = (atMs, showsOf) => names.map((user) => ({ atMs, user, shows: showsOf(user) }));
  return smallRecord({
    durationMs: 3_600_000,
    passed: false,
    nodes: [
      ...names.map((name) => ({ name, kind: "handset", group: "ops" })),
      { name: "server", kind: "server" },
    ],
    timeline: turnsMs.flatMap((atMs) => [
      ...all(atMs, (user) => (user === "u999" ? "talking" : "listening")),
      ...all(atMs + 5000, () => "idle"),
    ]),
    presses: turnsMs.map((atMs) => ({ user: "u999", atMs, releasedAtMs: atMs + 5000 })),
    expectations: names.map((user) =>
      failure(3_000_100, { kind: "hears", user, expected: [], seen: ["u999"] }),
    ),
    messages: Array.from({ length: 20_000 }, (_, index) =>
      floorMessage(index * 100, "server", names[index % 1000], "Floor Idle"),
    ),
    messagesLeftOut: 700_000,
  });
}
