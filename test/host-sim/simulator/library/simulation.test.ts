import { join } from "node:path";
import test from "ava";
import { PACKAGE_ROOT } from "../../../../host-sim/files/package-root.js";
import { InputError, Simulation, simulate } from "../../../../host-sim/simulator/library/index.js";

const fleet = { users: { ana: {}, ben: {} }, groups: { ops: { members: ["ana", "ben"] } } };
const steps = [
  { at: "1s", press: "ana" },
  { at: "1.5s", press: "ben" },
  { at: "2s", release: "ana" },
];

test("simulate gives the failures in words, the timeline and the sound", (t) => {
  const result = simulate({ fleet, steps: [steps[0], { at: "2s", expect: { talking: "ben" } }] });
  t.deepEqual(result.failures, ['2000 ms: talking ["ana"], not ["ben"]']);
  t.like(
    result.timeline.findLast(({ user }) => user === "ana"),
    { atMs: 1020, shows: "talking" },
  );
  const sound = result.loudspeaker("Ben");
  t.is(sound.length, 3 * 8000);
  t.true(sound.subarray(0, 8000).every((sample) => sample === 0));
  t.true(sound.subarray(16000).some((sample) => sample > 1000));
});

test("a scenario file runs from its path", (t) => {
  const result = simulate(join(PACKAGE_ROOT, "host-sim/examples/private-call.yaml"));
  t.like(result, { name: "private-call", passed: true });
});

test("stepping by hand gives the same run as the same steps in a scenario", (t) => {
  const simulation = new Simulation({ fleet, steps: [steps[1]] });
  simulation.advance(1000).step({ press: "ana" }).advance(800);
  t.deepEqual([simulation.shows("ana"), simulation.shows("ben")], ["talking", "queued"]);
  t.is(simulation.screen("ben").title, "ops");
  const byHand = simulation.step(steps[2]).advance(1000).finish();
  const whole = simulate({ fleet, steps });
  t.deepEqual(byHand.timeline, whole.timeline);
  t.deepEqual(byHand.loudspeaker("ana"), whole.loudspeaker("ana"));
});

for (const [mistake, message] of [
  [() => simulate({ fleet, step: [] }), /unknown key "step"; did you mean "steps"/],
  [() => simulate("nowhere.yaml"), /^nowhere.yaml: no such file/],
  [() => simulate({ fleet }).loudspeaker("anna"), /Unknown user "anna"; did you mean "ana"/],
  [() => new Simulation({ fleet }).step({ press: "bem" }), /unknown user "bem"/],
  [() => new Simulation({ fleet }).advance("1s"), /takes a number of ms .* not 1s/],
  [() => new Simulation({ fleet }).advance(1500).step(steps[0]), /1000ms has passed/],
]) {
  test(`a mistake is named: ${message.source}`, (t) => {
    t.throws(mistake, { instanceOf: InputError, message });
  });
}

test("a finished simulation goes no further", (t) => {
  const simulation = new Simulation({ fleet });
  t.is(simulation.finish(), simulation.finish());
  t.throws(() => simulation.advance(1), { message: "The simulation has finished." });
});
