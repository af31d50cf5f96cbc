// The whole firmware in XS in a steady transmission: its work outside the DSP port by the engine's
// own count, and what it allocates. Both are for each 20 ms frame, with all else that goes on.
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { NODE_ENGINE } from "../../host-sim/simulator/world/engine.js";
import { World } from "../../host-sim/simulator/world/world.js";
import { isEngineInstalled } from "../../host-sim/simulator/xs/install.js";
import { XsEngine } from "../../host-sim/simulator/xs/xs-engine.js";
import { isRtcp } from "../../src/wire/rtcp.js";
import { FRAME_MS } from "../../src/wire/rtp.js";
import { withKeys } from "../support/keyed-fleet.js";
import { ALL_ON } from "../support/one-talker.js";
import { inFull, percent, sum } from "./row.js";
import { tapedHandset } from "./tape.js";
import { replay } from "./xs-replay.js";

const TALKING = { user: "ana", talkers: ["ana"], target: 2500 };
const LISTENING = { user: "cy", talkers: ["ana"], target: 2500 };
const DIRECT_ALL_ON = { direct: true, serverless: true, fleet: ALL_ON };

/** Off-network, a handset that has a server stays registered there for private calls. */
export const CASES = [
  { name: "talking", ...TALKING },
  { name: "listening", ...LISTENING },
  { name: "listening, all on", ...LISTENING, fleet: ALL_ON },
  { name: "two talkers", ...LISTENING, talkers: ["ana", "ben"], target: 4500 },
  { name: "talking off-network", ...TALKING, direct: true, serverless: true },
  { name: "listening off-network", ...LISTENING, direct: true, serverless: true },
  { name: "talking off-network, with a server too", ...TALKING, direct: true },
  { name: "listening off-network, with a server too", ...LISTENING, direct: true },
];
/** These are reported, but would take too long to guard on every run. */
const MORE_CASES = [
  { name: "talking, all on", ...TALKING, fleet: ALL_ON },
  { name: "talking off-network, all on", ...TALKING, ...DIRECT_ALL_ON },
  { name: "listening off-network, all on", ...LISTENING, ...DIRECT_ALL_ON },
];

/** By now the quick first repeats of floor messages and keep-alives are over. */
const STEADY_AT_MS = 6000;
/** Every repeat's period goes into this, or nearly. */
const WINDOW_MS = 15000;

/** A world in which the talkers have been talking for a while. `powerOn` runs the case's user. */
function steadyWorld({ user, talkers, direct, serverless, fleet }, keyed, powerOn) {
  const ops = direct ? { mode: "off-network" } : { override: "dual", hear: "both" };
  const file = {
    ...fleet,
    users: { ana: {}, ben: { priority: 9 }, cy: {} },
    groups: { ops: { members: ["ana", "ben", "cy"], talkLimit: "60s", ...ops } },
  };
  const engine = {
    powerOn: (board, settings) =>
      (settings.name === user ? powerOn : NODE_ENGINE.powerOn)(
        board,
        serverless ? { ...settings, server: undefined } : settings,
      ),
  };
  const world = new World({ fleet: fleetFrom(keyed ? withKeys(file) : file), seed: 1 }, { engine });
  for (const talker of talkers) {
    world.advanceTo(world.nowMs + 1000);
    world.apply({ do: "press", user: talker });
  }
  world.advanceTo(STEADY_AT_MS);
  return world;
}

function goOn(world, { user, talkers }, forMs) {
  world.advanceTo(world.nowMs + forMs);
  const { shows } = world.radio(user);
  if (shows !== (talkers.includes(user) ? "talking" : "listening"))
    throw new Error(`The handset that was measured shows ${shows}.`);
}

/** XS's `compute` for each frame, in the `firmware` and in the twin of the `dsp`. */
export function workOf(steady, keyed, forMs = WINDOW_MS) {
  const xs = new XsEngine();
  const world = steadyWorld(steady, keyed, (board, settings) => xs.powerOn(board, settings));
  try {
    const before = xs.computeOf(steady.user);
    goOn(world, steady, forMs);
    const after = xs.computeOf(steady.user);
    const perFrame = (part) => (after[part] - before[part]) / (forMs / FRAME_MS);
    return { firmware: perFrame("firmware"), dsp: perFrame("dsp") };
  } finally {
    world.close();
  }
}

/** Each event that the handset handles, with its `kind`, `slots` and `compute`. */
export function eventsOf(steady, keyed, forMs = WINDOW_MS) {
  let taped: ReturnType<typeof tapedHandset>;
  const world = steadyWorld(steady, keyed, (board, settings) => {
    taped = tapedHandset(board, settings);
    return taped.handset;
  });
  goOn(world, steady, forMs);
  const events = replay(taped.tape, STEADY_AT_MS + 1);
  return events.map((event) => ({ ...event, kind: kindOf(event) }));
}

function kindOf({ origin, args: [bytes] }) {
  if (origin === "startCapture" || origin === "startPlayback") return "audio";
  if (origin !== "open") return "timer";
  if (isRtcp(bytes)) return "floor";
  return bytes[0] >> 6 === 2 ? "voice" : "call control";
}

export const isVoicePath = ({ kind }) => kind === "audio" || kind === "voice";

/** Each kind of event with its share of `what`, the largest first. */
function breakdown(events, what, textOf) {
  const kinds = [...new Set(events.map(({ kind }) => kind))];
  const totalOf = (kind) => sum(events.map((event) => (event.kind === kind ? event[what] : 0)));
  return kinds
    .map((kind) => ({ kind, total: totalOf(kind) }))
    .filter(({ total }) => total > 0)
    .sort((a, b) => b.total - a.total)
    .map(({ kind, total }) => `${kind} ${textOf(total)}`)
    .join(", ");
}

function rowsOf(steady) {
  const { name, target } = steady;
  const { firmware: clear, dsp } = workOf(steady, false);
  const encrypted = workOf(steady, true).firmware;
  const [clearEvents, events] = [false, true].map((keyed) => eventsOf(steady, keyed));
  const slots = sum([...clearEvents, ...events].filter(isVoicePath).map((event) => event.slots));
  const allWork = sum(events.map(({ compute }) => compute));
  const shares = breakdown(events, "compute", (work) => percent(work / allWork, 0));
  const perSecond = breakdown(events, "slots", (count) => inFull(count / (WINDOW_MS / 1000)));
  return [
    {
      measure: `XS work a frame, ${name}`,
      target: `${inFull(target)} or less`,
      result: inFull(clear),
      baseline: `its DSP, if that were JavaScript too: ${inFull(dsp)}`,
      met: clear <= target,
    },
    {
      measure: "The same, encrypted",
      target: `${inFull(target)} or less`,
      result: `${inFull(encrypted)}: ${shares}`,
      baseline: `in the clear: ${inFull(encrypted - clear)} less`,
      met: encrypted <= target,
    },
    {
      measure: "Slots that its frames allocate, clear and encrypted",
      target: "none",
      result: `${slots} in ${inFull((2 * WINDOW_MS) / FRAME_MS)} frames`,
      baseline: `all else, encrypted, a second: ${perSecond}`,
      met: slots === 0,
    },
  ];
}

export async function measure() {
  if (isEngineInstalled()) return [...CASES, ...MORE_CASES].flatMap(rowsOf);
  return [{ measure: "Work and allocation in XS", result: "needs `npm run setup:xs`" }];
}
