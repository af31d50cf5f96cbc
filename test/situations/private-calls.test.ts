import test from "ava";
import { crew, SECRETS } from "../support/call-rig.js";
import { run } from "../support/run.js";
import { amplitudeAt, between, isSilent } from "../support/signals.js";

/** Ana calls ben, who outranks her, and talks. Ben presses at 2 s. */
function contest(privateCalls, steps) {
  const fleet = crew(SECRETS, { privateCalls });
  fleet.users.ben.audio = "full-duplex";
  return run({
    fleet,
    voices: { ana: { tone: 400 }, ben: { tone: 700 } },
    steps: [
      { at: "0.5s", call: ["ana", "ben"] },
      { at: "1.5s", press: "ana" },
      { at: "2s", press: "ben" },
      ...steps,
    ],
  });
}

test("revoke: the higher rank takes over, the group hears nothing, and both go back", (t) => {
  const { failures } = contest({ override: "revoke" }, [
    {
      at: "2.9s",
      expect: { talking: ["ben"], shows: { ana: "overridden" }, hears: { ana: ["ben"], cy: [] } },
    },
    { at: "3s", release: "ana" },
    { at: "3s", release: "ben" },
    { at: "3.1s", press: "cy" },
    { at: "3.9s", expect: { hears: { ana: [], ben: [], dee: ["cy"] } } },
    { at: "4s", hangUp: "ben" },
    { at: "4.9s", expect: { hears: { ana: ["cy"], ben: ["cy"] } } },
  ]);
  t.deepEqual(failures, []);
});

test("none: the higher rank waits its turn", (t) => {
  const { failures } = contest({ override: "none" }, [
    { at: "2.9s", expect: { talking: ["ana"], queued: ["ben"] } },
    { at: "3s", release: "ana" },
    { at: "3.9s", expect: { hears: { ana: ["ben"] } } },
  ]);
  t.deepEqual(failures, []);
});

for (const to of [["peer"], ["recorder"], ["dee"], ["peer", "recorder", "dee"]]) {
  test(`dual: overridden audio goes to [${to}] alone, and only while it is overridden`, (t) => {
    const ifListed = (name) => (to.includes(name) ? ["ana"] : []);
    const result = contest({ override: "dual", overriddenAudioTo: to }, [
      {
        at: "2.9s",
        expect: {
          talking: ["ana", "ben"],
          hears: { ben: ifListed("peer"), dee: ifListed("dee"), cy: [] },
        },
      },
      { at: "3s", release: "ben" },
      { at: "3.2s", press: "cy" },
      { at: "4s", expect: { hears: { ben: ["ana"], dee: ["cy"] } } },
    ]);
    t.deepEqual(result.failures, []);
    const recorded = between(result.recorder, 2300, 2900);
    t.is(amplitudeAt(recorded, 400) > 7000, to.includes("recorder"));
    t.true(amplitudeAt(recorded, 700) < 100);
    t.true(
      isSilent(between(result.recorder, 0, 2000)) && isSilent(between(result.recorder, 3300, 5000)),
    );
  });
}

test("the parties are sent the same with a discreet listener as without", (t) => {
  const [alone, overheard] = [["peer"], ["peer", "dee"]].map((overriddenAudioTo) => {
    const { packets } = contest({ override: "dual", overriddenAudioTo }, [
      { at: "3s", release: "ben" },
    ]);
    const toParties = packets.filter(({ to }) => to === "ana" || to === "ben");
    return toParties.map(({ atMs, to, bytes }) => `${atMs} ${to} ${bytes.length}`);
  });
  t.deepEqual(overheard, alone);
});

test("a discreet listener's button reaches the group, and neither party", (t) => {
  const { failures } = contest({ override: "dual", overriddenAudioTo: ["peer", "dee"] }, [
    { at: "2.4s", press: "dee" },
    { at: "3.2s", expect: { hears: { ana: [], ben: ["ana"], cy: ["dee"] } } },
  ]);
  t.deepEqual(failures, []);
});

for (const audio of ["full-duplex", "half-duplex"]) {
  test(`a fleet that asks for full duplex, calling a ${audio} board`, (t) => {
    const fleet = crew(SECRETS, { privateCalls: { duplex: "full" } });
    fleet.users.ana.audio = "full-duplex";
    fleet.users.ben.audio = audio;
    const open = audio === "full-duplex";
    const { failures } = run({
      fleet,
      steps: [
        { at: "0.5s", call: ["ana", "ben"] },
        {
          at: "1.9s",
          expect: { hears: { ana: open ? ["ben"] : [], ben: open ? ["ana"] : [], cy: [] } },
        },
        { at: "2s", press: "ben" },
        { at: "2.9s", expect: { hears: { ana: ["ben"] } } },
        { at: "3s", release: "ben" },
        { at: "3s", hangUp: "ana" },
        { at: "3.9s", expect: { talking: [], hears: { ana: [], ben: [], cy: [] } } },
      ],
    });
    t.deepEqual(failures, []);
  });
}

test("a caller is told of a busy or unreachable callee, and goes on hearing the group", (t) => {
  const { failures, screens } = run({
    fleet: crew(),
    steps: [
      { at: "0.5s", press: "ben" },
      { at: "0.5s", cut: ["dee"] },
      { at: "1s", call: ["ana", "ben"] },
      { at: "1s", call: ["cy", "dee"] },
      { at: "5s", expect: { talking: ["ben"], hears: { ana: ["ben"], cy: ["ben"] } } },
    ],
  });
  t.deepEqual(failures, []);
  const shown = (name) => JSON.stringify(screens.filter(({ user }) => user === name));
  t.regex(shown("ana"), /busy/i);
  t.regex(shown("cy"), /reach/i);
});
