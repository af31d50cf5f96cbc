// Every group talks all the time, in short turns. The groups' frames are spread over the 20 ms, as
// those of radios with their own clocks are.
import { setTimeout as sleep } from "node:timers/promises";
import { FRAME_MS } from "../../src/wire/rtp.js";
import { sum } from "./row.js";

/** A turn is a request, this many frames of voice, and a release. */
const FRAMES_PER_TURN = 50;
const DRAIN_MS = 300;

/** Gives the time to each grant, and how many voice packets were due and how many came. */
export async function talk(groups, forMs) {
  const heardSoFar = () => sum(groups.flat().map(({ heard }) => heard));
  const heardBefore = heardSoFar();
  const outcome = { grantsMs: [], due: 0 };
  const startMs = performance.now();
  const turns = groups.map((members, group) => ({
    steps: takeTurns(members, FRAMES_PER_TURN + 2 * group, outcome),
    atMs: startMs + (group * FRAME_MS) / groups.length,
  }));
  const endMs = startMs + forMs;
  while (turns.some(({ atMs }) => atMs < Infinity)) {
    await sleep(1);
    const nowMs = performance.now();
    for (const turn of turns) {
      if (nowMs < turn.atMs) continue;
      turn.atMs = turn.steps.next(nowMs >= endMs).done ? Infinity : turn.atMs + FRAME_MS;
    }
  }
  await sleep(DRAIN_MS);
  return { ...outcome, heard: heardSoFar() - heardBefore };
}

/** Yields for each frame, and is told when to end. Each group's first turn has a length of its own. */
function* takeTurns(members, firstFrames, outcome) {
  for (let turn = 0; ; turn++) {
    const talker = members[turn % members.length];
    const index = outcome.grantsMs.push(Infinity) - 1;
    const askedAtMs = performance.now();
    talker.onGranted = () => {
      outcome.grantsMs[index] = performance.now() - askedAtMs;
      talker.onGranted = undefined;
    };
    talker.request();
    for (let frame = 0; frame < (turn === 0 ? firstFrames : FRAMES_PER_TURN); frame++) {
      yield;
      if (talker.onGranted) continue;
      talker.say();
      outcome.due += members.length - 1;
    }
    // Voice and floor control have a socket each, so a release must not leave with the last frame.
    yield;
    talker.release();
    if (yield) return;
  }
}
