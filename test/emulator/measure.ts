// The calls that `npm run firmware:figures` measures on the test board.
import { CALLS, startFleet, TONES_HZ, USERS } from "./fleet.js";
import { fetches, offering, variantOf } from "./offers.js";

const [ANA, BEN, CHIEF] = TONES_HZ;
const FRAME_MS = 20;
const STEADY_MS = 4000;
const COUNTING = { countsInstructions: true };
const HARDEST = {
  ...CALLS["The same in G.722, with repair and levelling"],
  groups: { ops: { members: Object.keys(USERS), override: "dual", hear: "both" } },
};

/** For each call: the work of idling, listening and talking, the longest turn, and a last reading. */
export async function measureCalls(image) {
  const runs = [];
  for (const [name, file] of Object.entries(CALLS)) {
    const start = (t) => startFleet(t, file, { image, ...COUNTING });
    runs.push({ name, ...(await measure(start)) });
  }
  const name = "The hardest";
  return [...runs, { name, ...(await measure((t) => startHardest(t, image), true)) }];
}

/** Loss turns repair on, and the board is in the middle of fetching firmware. */
async function startHardest(t, image) {
  const rig = await offering(t, HARDEST, variantOf(image, "1"), { image, ...COUNTING });
  await fetches(rig.ana, 30);
  rig.ana.network.losesOneIn = 10;
  return rig;
}

async function measure(start, isHardest = false) {
  const teardowns = [];
  try {
    const { ana, ben, chief, fleet } = await start({ teardown: (act) => teardowns.unshift(act) });
    const readings = [];
    const read = async () => readings[readings.push(await ana.measure()) - 1];
    const steadily = async () => {
      const from = await read();
      await ana.waits(STEADY_MS);
      const to = await read();
      const perFrame = (key) => ((to[key] - from[key]) * FRAME_MS) / (to.atMs - from.atMs);
      return { script: perFrame("script"), all: perFrame("all") };
    };
    // This reading takes the turns of starting up, before which nothing can be played.
    await ana.measure();
    const idle = await steadily();
    ben.press();
    await ana.hears(BEN);
    if (isHardest) {
      // The turns so far wrote flash, which is done only in silence.
      await ana.measure();
      readings.length = 0;
      chief.press();
      await ana.hears([BEN, CHIEF]);
    }
    const listening = await steadily();
    ben.release();
    chief.release();
    await ana.logs(/floor: taken/);
    await ana.logs(/floor: idle/);
    ana.press();
    await ben.hears(ANA);
    const talking = await steadily();
    chief.press();
    await ana.hears(CHIEF);
    await read();
    const longestTurn = Math.max(...readings.map((reading) => reading.longestTurn));
    if (isHardest) {
      // What comes meanwhile takes every buffer that the Wi-Fi driver may have.
      ana.commit("stall");
      await ana.waits(1000);
      await ana.hears(CHIEF);
    }
    if (fleet.wifi) {
      ana.loseWifi();
      await ana.logs(/link: down/);
      ana.restoreWifi();
      await ana.logs(/service: ready/);
    }
    if (ana.log.some((line) => line.includes("after a crash"))) throw new Error(ana.log.join("\n"));
    return { ...(await read()), work: [idle, listening, talking], longestTurn };
  } finally {
    for (const act of teardowns) await act();
  }
}
