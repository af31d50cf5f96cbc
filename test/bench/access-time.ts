// Press to permission in virtual time: from the button's edge until the handset shows that it may
// talk. Every press counts, and one that is never granted counts as infinitely slow.
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { World } from "../../host-sim/simulator/world/world.js";
import { percentile } from "../support/signals.js";
import { inFull, percent, shareWithin } from "./row.js";

export const USUAL_RETRY = { T101: "1s", C101: 3 };
export const USUAL_GRACE = { T3: "3s" };

const JOINED_AT_MS = 2000;
const PATIENCE_MS = 5000;
const TALK_MS = 150;
const PAUSE_MS = 500;

function joinedWorld({ timers = {}, mode = "on-network" }) {
  const users = { ana: { priority: 10 }, ben: { priority: 20 } };
  const fleet = fleetFrom({ timers, users, groups: { ops: { members: ["ana", "ben"], mode } } });
  const world = new World({ fleet, seed: 1 });
  world.advanceTo(JOINED_AT_MS);
  return world;
}

function timePress(world, user) {
  const pressedAtMs = world.nowMs;
  world.apply({ do: "press", user });
  while (world.radio(user).shows !== "talking") {
    if (world.nowMs - pressedAtMs >= PATIENCE_MS) return Infinity;
    world.advanceTo(world.nowMs + 1);
  }
  return world.nowMs - pressedAtMs;
}

/** Two users take turns, half a second apart. */
export function accessTimesMs(presses, { loss = 0, ...fleet } = {}) {
  const world = joinedWorld(fleet);
  world.apply({ do: "network", change: { loss } });
  return Array.from({ length: presses }, (_, press) => {
    const user = press % 2 === 0 ? "ana" : "ben";
    const timeMs = timePress(world, user);
    world.advanceTo(world.nowMs + TALK_MS);
    world.apply({ do: "release", user });
    world.advanceTo(world.nowMs + PAUSE_MS);
    return timeMs;
  });
}

/** The slowest of 20 overrides, one at each millisecond of the talker's voice frame. */
export function overrideMs({ vanished = false, ...fleet } = {}) {
  const timesMs = Array.from({ length: 20 }, (_, phaseMs) => {
    const world = joinedWorld(fleet);
    timePress(world, "ana");
    world.advanceTo(world.nowMs + 300 + phaseMs);
    if (vanished) world.apply({ do: "cut", users: ["ana"] });
    return timePress(world, "ben");
  });
  return Math.max(...timesMs);
}

/** The lower end of Wilson's 95 % interval for a share of `count` trials. */
export function atLeast(share, count) {
  const spread = 1.96 ** 2 / count;
  const margin = Math.sqrt(spread * share * (1 - share) + spread ** 2 / 4);
  return (share + spread / 2 - margin) / (1 + spread);
}

function lossRow() {
  const ours = accessTimesMs(5000, { loss: 0.1 });
  const usual = accessTimesMs(1000, { loss: 0.1, timers: USUAL_RETRY });
  const share = shareWithin(ours, 300);
  const bound = atLeast(share, ours.length);
  return {
    measure: "The same with 10 % loss a hop",
    target: "99.5 % within 300 ms",
    result:
      `${percent(share)} of ${inFull(ours.length)} presses (at least ${percent(bound)} at 95 % ` +
      `confidence); 99.5 % within ${percentile(ours, 0.995)} ms`,
    baseline: `a 1 s retry: ${percent(shareWithin(usual, 300), 1)} of ${inFull(usual.length)}`,
    met: bound >= 0.995,
  };
}

function overrideRow(measure, vanished) {
  const timeMs = overrideMs({ vanished });
  const baseline = `a 3 s grace: ${inFull(overrideMs({ vanished, timers: USUAL_GRACE }))} ms`;
  return { measure, target: "60 ms or less", result: `${timeMs} ms`, baseline, met: timeMs <= 60 };
}

export async function measure() {
  const cleanMs = Math.max(...accessTimesMs(100));
  const mode = "off-network";
  return [
    {
      measure: "Press to permission, 10 ms a hop",
      target: "30 ms or less",
      result: `${cleanMs} ms`,
      baseline: "the round trip: 20 ms; 3GPP: 300 ms",
      met: cleanMs <= 30,
    },
    lossRow(),
    overrideRow("Press to permission when overriding", false),
    overrideRow("The same when the talker has vanished", true),
    {
      measure: "Off-network: an idle floor; overriding; overriding a vanished talker",
      result: [
        Math.max(...accessTimesMs(100, { mode })),
        overrideMs({ mode }),
        overrideMs({ mode, vanished: true }),
      ]
        .map((timeMs) => `${inFull(timeMs)} ms`)
        .join("; "),
    },
  ];
}
