import test from "ava";
import { run } from "../support/run.js";

const FLEET = { users: { ana: {}, ben: {} }, groups: { ops: { members: ["ana", "ben"] } } };

/** When ana's handset wrote to its flash. */
function writesMs(steps) {
  const times = [];
  const prepare = (world) => {
    const { storage } = world.radio("ana").board;
    const write = storage.write.bind(storage);
    storage.write = (...record) => times.push(world.nowMs) > 0 && write(...record);
  };
  run({ fleet: FLEET, duration: "8s", steps }, { prepare });
  return times;
}

test("in silence a new volume is saved at once", (t) => {
  t.deepEqual(writesMs([{ at: "2s", volume: { ana: 3 } }]), [2000]);
});

for (const talker of ["ana", "ben"]) {
  test(`steps of volume while ${talker} talks become one write, after the last word`, (t) => {
    const times = writesMs([
      { at: "2s", press: talker },
      ...[3, 4, 5].map((level) => ({ at: `${level}s`, volume: { ana: level } })),
      { at: "6s", release: talker },
    ]);
    t.is(times.length, 1);
    t.true(times[0] > 6000 && times[0] < 6800, `${times}`);
  });
}
