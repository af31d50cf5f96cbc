// The longest that the script is busy at a stretch, while a handset is in a call. Everything that
// needs the script, the audio rings included, waits for that turn to end.
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { NODE_ENGINE } from "../../host-sim/simulator/world/engine.js";
import { World } from "../../host-sim/simulator/world/world.js";
import { isEngineInstalled } from "../../host-sim/simulator/xs/install.js";
import { isRtcp } from "../../src/wire/rtcp.js";
import { withKeys } from "../support/keyed-fleet.js";
import { inFull } from "./row.js";
import { tapedHandset } from "./tape.js";
import { replay } from "./xs-replay.js";

/** Three frames at their budget of 2,500. */
const TARGET = 7500;
export const MODES = ["on-network", "off-network"];

const JOINED_MS = 2000;
/** cy hears two talkers, waits in the queue, talks, is overridden, and then hears nobody. */
const MOVES = [
  [3000, "press", "ana"],
  [5000, "press", "ben"],
  [7000, "release", "ben"],
  [8000, "release", "ana"],
  [9000, "press", "ana"],
  [10_000, "press", "cy"],
  [11_000, "release", "ana"],
  [13_000, "press", "ben"],
  [14_000, "release", "cy"],
  [26_000, "release", "ben"],
  [27_000, "press", "cy"],
  [28_000, "release", "cy"],
];
const END_MS = 33_000;

/** Each of cy's turns, encrypted and with G.722, levelling and repair, the longest first. */
export function turnsOf(mode) {
  const rules = mode === "on-network" ? { override: "dual", hear: "both" } : { mode };
  const fleet = withKeys({
    codec: "g722",
    voice: { level: "auto", repair: "auto" },
    users: { ana: {}, ben: { priority: 9 }, cy: {} },
    groups: { ops: { members: ["ana", "ben", "cy"], talkLimit: "60s", ...rules } },
  });
  let tape: ReturnType<typeof tapedHandset>["tape"];
  const powerOn = (board, settings) => {
    if (settings.name !== "cy") return NODE_ENGINE.powerOn(board, settings);
    const taped = tapedHandset(board, settings);
    tape = taped.tape;
    return taped.handset;
  };
  const world = new World({ fleet: fleetFrom(fleet), seed: 1 }, { engine: { powerOn } });
  for (const [atMs, move, user] of MOVES) {
    world.advanceTo(atMs);
    world.apply({ do: move, user });
  }
  world.advanceTo(END_MS);
  return replay(tape, JOINED_MS)
    .map((turn) => ({ ...turn, kind: kindOf(turn) }))
    .sort((a, b) => b.compute - a.compute);
}

function kindOf({ origin, args: [bytes] }) {
  if (origin === "watch") return "the button";
  if (origin === "alarm") return "a timer";
  if (origin !== "open") return "audio";
  if (isRtcp(bytes)) return "floor control";
  return bytes[0] >> 6 === 2 ? "a voice packet" : "call control";
}

export async function measure() {
  if (!isEngineInstalled())
    return [{ measure: "Longest turn", result: "needs `npm run setup:xs`" }];
  return MODES.map((mode) => {
    const turns = turnsOf(mode);
    const longest = turns.filter((turn) => turn === turns.find(({ kind }) => kind === turn.kind));
    return {
      measure: `XS's longest turn in a call, ${mode}`,
      target: `${inFull(TARGET)} or less`,
      result: longest.map(({ kind, compute }) => `${kind} ${inFull(compute)}`).join(", "),
      met: turns[0].compute <= TARGET,
    };
  });
}
