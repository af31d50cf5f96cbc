// What dozing saves, in virtual time, and the hours that it may give. docs/battery-and-roaming.md
// has the method, and says which currents are published and which are assumed.
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { AwakeShare } from "../../host-sim/simulator/world/awake-share.js";
import { World } from "../../host-sim/simulator/world/world.js";
import { withKeys } from "../support/keyed-fleet.js";
import { percent } from "./row.js";

const CELL_MAH = 500;
const TARGET_HOURS = 8;
const TALK_SHARE = 0.05;
const TRANSMISSION_MS = 5000;
const SHIFT_MS = 1_000_000;

/** Espressif's, for an ESP32-S3 at DTIM 1: its peak with frequency scaling, and its two averages. */
const [RADIO_ON_MA, MODEM_SLEEP_MA, SLOW_CLOCK_MA] = [113.5, 40.1, 20.7];
/** Assumed, on top of that. */
const [TALKING_MA, LISTENING_MA] = [10, 60];
/** An exchange keeps the radio on for a round trip and 50 ms more, and there is one every 9 s. */
const EXCHANGE_SHARE = 0.07 / 9;
/** `switchedMa` is the backlight and the amplifier, and `restMa` all that stays on. Both are assumed. */
const BOARDS = {
  CoreS3: { dozingMa: SLOW_CLOCK_MA, switchedMa: 40, restMa: 20 },
  AtomS3R: { dozingMa: MODEM_SLEEP_MA, switchedMa: 15, restMa: 20 },
  "Plain board": { dozingMa: SLOW_CLOCK_MA, switchedMa: 3, restMa: 5 },
};

function fleetOf(power) {
  const groups = { ops: { members: ["ana", "ben"] } };
  return fleetFrom(withKeys({ power, users: { ana: {}, ben: {} }, groups }));
}

/** Ana and Ben take turns, a second apart, in conversations of this many transmissions. */
function awakeShareAt(transmissions) {
  const awake = new AwakeShare();
  const world = new World({ fleet: fleetOf("saving"), seed: 1 }, { observers: [awake] });
  const everyMs = (transmissions * TRANSMISSION_MS) / (2 * TALK_SHARE);
  let turn = 0;
  for (let fromMs = everyMs / 2; fromMs < SHIFT_MS; fromMs += everyMs) {
    for (let count = 0; count < transmissions; count++) {
      const user = turn++ % 2 === 0 ? "ana" : "ben";
      world.advanceTo(fromMs + count * (TRANSMISSION_MS + 1000));
      world.apply({ do: "press", user });
      world.advanceTo(world.nowMs + TRANSMISSION_MS);
      world.apply({ do: "release", user });
    }
  }
  world.advanceTo(SHIFT_MS);
  return awake.of("ana", SHIFT_MS);
}

function idleDatagramsPerMinute(power) {
  let count = 0;
  const sent = ({ from, to, atMs }) => {
    if (atMs >= 60_000 && (from === "ana" || to === "ana")) count++;
  };
  new World({ fleet: fleetOf(power), seed: 1 }, { observers: [{ sent }] }).advanceTo(61 * 60_000);
  return count / 60;
}

function averageMa({ dozingMa, switchedMa, restMa }, awakeShare, isOffNetwork = false) {
  const radioShare = isOffNetwork ? 1 : awakeShare + (1 - awakeShare) * EXCHANGE_SHARE;
  const chipMa = radioShare * RADIO_ON_MA + (1 - radioShare) * dozingMa;
  return chipMa + awakeShare * switchedMa + restMa + TALK_SHARE * (TALKING_MA + LISTENING_MA);
}

export async function measure() {
  const [saving, full] = ["saving", "full"].map(idleDatagramsPerMinute);
  const [together, apart] = [4, 1].map(awakeShareAt);
  const hours = (...use) => `${(CELL_MAH / averageMa(...use)).toFixed(1)} h`;
  const spareMa = CELL_MAH / TARGET_HOURS - averageMa({ ...BOARDS.CoreS3, restMa: 0 }, together);
  return [
    {
      measure: "An idle handset's datagrams a minute, both ways",
      target: "15 or fewer",
      result: saving.toFixed(1),
      baseline: `power: full: ${full.toFixed(0)}`,
      met: saving <= 15,
    },
    {
      measure: "Awake at 5 % talking and 5 % listening: in conversations; in lone transmissions",
      result: [together, apart].map((share) => percent(share, 1)).join("; "),
    },
    ...Object.entries(BOARDS).map(([name, board]) => ({
      measure: `${name} on ${CELL_MAH} mAh, estimated: the same two; off-network`,
      result: [hours(board, together), hours(board, apart), hours(board, together, true)].join(
        "; ",
      ),
      baseline: `power: full: ${hours(board, 1)}`,
    })),
    {
      measure: `What may stay on beside a CoreS3's processor, for ${TARGET_HOURS} h`,
      result: `${spareMa.toFixed(0)} mA`,
      baseline: `assumed: ${BOARDS.CoreS3.restMa} mA`,
    },
  ];
}
