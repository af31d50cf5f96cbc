// One short conversation in each kind of call, with keys or without.
const NAMES = ["ana", "ben", "cy"];
const GROUP_KEY = "0f".repeat(16);

export const keyOf = (name) => Buffer.from(name.padEnd(16, "\u00a7"), "latin1").toString("hex");
const passwordOf = (name) => `${name}-has-a-password`;
export const SECRETS = [GROUP_KEY, ...NAMES.map(keyOf), ...NAMES.map(passwordOf)];

const overridden = (hears) => [
  { at: "2s", press: "ana" },
  { at: "2.6s", expect: { talking: ["ana"], hears: { ben: ["ana"], cy: ["ana"] } } },
  { at: "2.7s", press: "ben" },
  { at: "3.4s", expect: { talking: hears, hears: { cy: hears } } },
  { at: "3.5s", release: "ana" },
  { at: "3.5s", release: "ben" },
];

const CALLS = {
  "on-network": { group: {}, steps: overridden(["ben"]) },
  dual: { group: { override: "dual", hear: "both" }, steps: overridden(["ana", "ben"]) },
  "off-network": { group: { mode: "off-network" }, steps: overridden(["ben"]) },
  private: {
    group: {},
    steps: [
      { at: "2s", call: ["ana", "ben"] },
      { at: "2.7s", press: "ben" },
      { at: "3.4s", expect: { talking: ["ben"], hears: { ana: ["ben"], cy: [] } } },
      { at: "3.5s", release: "ben" },
    ],
  },
};
export const KINDS = Object.keys(CALLS);

/** The scenario of one kind of call. It is over by 3.5 s, and `more` is merged in. */
export function conversation(kind, { keyed = true, steps = CALLS[kind].steps, ...more } = {}) {
  const user = (name, index) => ({
    priority: 10 * (index + 1),
    ...(keyed && { key: keyOf(name), password: passwordOf(name) }),
  });
  const groupKey = keyed && kind === "off-network" && { key: GROUP_KEY };
  return {
    fleet: {
      users: Object.fromEntries(NAMES.map((name, index) => [name, user(name, index)])),
      groups: { ops: { members: NAMES, ...CALLS[kind].group, ...groupKey } },
    },
    voices: { ana: { tone: 400 }, ben: { tone: 800 }, cy: { tone: 500 } },
    steps,
    ...more,
  };
}
