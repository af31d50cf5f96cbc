// A report's figures are true, or absent.
import test from "ava";
import { saved } from "../../../support/mistakes.js";
import { run } from "../../../support/run.js";
import { noise } from "../../../support/signals.js";
import { wavBytes } from "../../files/sound/wav-bytes.js";

const fleetOf = (rest = {}, ana = {}) => ({
  users: { ana, ben: ana, cy: {} },
  groups: { ops: { members: ["ana", "ben", "cy"] } },
  ...rest,
});

function clipOf(t, lengthMs) {
  const sound = noise(lengthMs);
  const samples = Int16Array.from({ length: lengthMs * 8 }, (_, at) => sound(at));
  return saved(t, { "a.wav": wavBytes({ data: Buffer.from(samples.buffer) }) });
}

/** Each measurement, less the 65 ms of the two handsets and the two hops. */
function errorsOf(clip, delayMs) {
  const errors = [];
  const network = { delay: `${delayMs}ms` };
  run(
    {
      fleet: fleetOf(),
      voices: { ana: clip },
      steps: [
        { at: "2s", press: "ana" },
        { at: "4s", network },
      ],
      duration: "12s",
    },
    {
      onDelay: (_talker, _listener, ms, atMs) => atMs > 9000 && errors.push(ms - 65 - 2 * delayMs),
    },
  );
  return errors;
}

const areTrue = (errors) => errors.every((ms) => ms >= -5 && ms <= 20);

test("a looped clip gives the true delay or none, even when the delay grows by its length", (t) => {
  for (const lengthMs of [100, 300, 700]) {
    const clip = clipOf(t, lengthMs);
    for (const delayMs of [10, 150, 160, 360, 600]) {
      const errors = errorsOf(clip, delayMs);
      t.true(areTrue(errors), `${lengthMs} ms at ${delayMs} ms: ${errors}`);
      if (lengthMs >= 300 && delayMs === 10) t.true(errors.length > 5);
    }
  }
});

test("a delay of over a second is measured, and not left out of the worst", (t) => {
  const errors = errorsOf(clipOf(t, 5000), 600);
  t.true(errors.length > 5 && areTrue(errors), `${errors}`);
});

test("one talker is not taken for another who says the same clip", (t) => {
  const say = clipOf(t, 3000);
  const groups = { ops: { members: ["ana", "ben", "cy"], override: "dual", hear: "overridden" } };
  const delays = [];
  run(
    {
      fleet: { users: { ana: {}, ben: { priority: 200 }, cy: {} }, groups },
      network: { delay: "100ms" },
      steps: [
        { at: "3s", press: "ana", say },
        { at: "3.15s", press: "ben", say },
        { at: "6s", release: ["ana", "ben"] },
      ],
    },
    { onDelay: (_talker, _listener, delayMs) => delays.push(delayMs) },
  );
  t.true(
    delays.every((ms) => ms >= 260 && ms <= 290),
    `${delays}`,
  );
});

test("a press that was never answered has no access time when a call later opens the line", (t) => {
  const { accessTime, showsOf } = run({
    fleet: fleetOf({ privateCalls: { duplex: "full" } }, { audio: "full-duplex" }),
    steps: [
      { at: "2s", restart: "server" },
      { at: "2.1s", press: "ana" },
      { at: "15s", call: ["ben", "ana"] },
    ],
  });
  t.is(showsOf("ana").at(-1), "talking");
  t.is(accessTime.count, 0);
});
