import test from "ava";
import { rtpSsrc } from "../../src/wire/rtp.js";
import { runGroup } from "../support/group.js";
import { between, steepestStep } from "../support/signals.js";

const LISTENERS = {
  over: { priority: 10, hear: "overriding" },
  under: { priority: 10, hear: "overridden" },
  both: { priority: 10, hear: "both" },
  plain: { priority: 10 },
};
const TALKERS = { low: { priority: 10 }, high: { priority: 50 } };
const PLACES = {
  "one server": [{}, {}],
  ...Object.fromEntries(
    ["mcptt", "iwf"].flatMap((home) =>
      [false, true].flatMap((filter) => {
        const place = `home ${home}${filter ? ", filtered" : ""}`;
        const radio = (name) => ({ [name]: { ...TALKERS[name], radio: "lmr" } });
        return [
          [`${place}, a radio overridden`, [{ home, filter }, radio("low")]],
          [`${place}, a radio overriding`, [{ home, filter }, radio("high")]],
        ];
      }),
    ),
  ),
};

const ENDINGS = ["0%", "10%"].flatMap((loss) =>
  ["release", "cut"].flatMap((first) => ["release", "cut"].map((second) => [first, second, loss])),
);

/** Who should be heard while both press, worked out from the rules alone. */
function expected(override, hear) {
  if (override === "none") return ["low"];
  if (override === "revoke") return ["high"];
  return { overriding: ["high"], overridden: ["low"], both: ["low", "high"] }[hear];
}

for (const [place, [group, radios]] of Object.entries(PLACES)) {
  for (const override of ["dual", "revoke", "none"]) {
    test(`${place}, override ${override}: every way for the talkers to end`, (t) => {
      let seed = 0;
      for (const [first, second] of [
        ["low", "high"],
        ["high", "low"],
      ]) {
        for (const [end1, end2, loss] of ENDINGS) {
          const settle = (end) => (end === "cut" ? 5200 : 1400);
          const [at1, at2] = [3200, 3200 + settle(end1)];
          const endMs = at2 + settle(end2);
          const end = (how, name) => ({ [how]: name });
          const r = runGroup(
            { ...TALKERS, ...radios, ...LISTENERS },
            { ...group, override, hear: "both" },
            [
              [1200, { press: "low" }],
              [2000, { press: "high" }],
              [at1, end(end1, first)],
              [at2, end(end2, second)],
            ],
            { network: { loss }, seed: ++seed, duration: `${endMs}ms` },
          );
          // A revoked handset needs a new press; a radio that is still keyed does not.
          const left = override === "revoke" && second === "low" && !radios.low ? [] : [second];
          for (const [name, { hear = "both" }] of Object.entries(LISTENERS)) {
            t.deepEqual(
              [
                r.heard(name, at1),
                r.heard(name, at2),
                r.heard(name, endMs),
                r.showsAt(name, endMs),
              ],
              [expected(override, hear), left, [], "idle"],
              `${name} at ${loss} loss: ${first} ${end1}, then ${second} ${end2}`,
            );
          }
        }
      }
    });
  }
}

const USERS = { ...TALKERS, ...LISTENERS };
const OVERRIDE = [
  [1000, { press: "low" }],
  [2000, { press: "high" }],
];

test("with both, the overridden voice is 6 dB lower, and both names are shown", (t) => {
  const r = runGroup(USERS, { override: "dual" }, OVERRIDE);
  t.is(r.level("both", "high", 3000).toFixed(1), "1.0");
  t.is(r.level("both", "low", 3000).toFixed(1), "0.5");
  t.is(r.level("under", "low", 3000).toFixed(1), "1.0");
  t.deepEqual(r.screenAt("both", 3000).lines, ["high", "low"]);
  t.like(r.screenAt("low", 3000), { shows: "talking-overridden", lines: ["high overrides"] });
});

test("a listener is sent only the streams that it may hear", (t) => {
  const r = runGroup(USERS, { override: "dual" }, OVERRIDE);
  const streams = (name) => {
    const packets = r.voiceFrom("server").filter(({ to, atMs }) => to === name && atMs > 2100);
    return Object.keys(TALKERS).filter((talker) =>
      packets.some(({ bytes }) => rtpSsrc(bytes) === rtpSsrc(r.voiceFrom(talker)[0].bytes)),
    );
  };
  t.deepEqual(["over", "under", "both"].map(streams), [["high"], ["low"], ["low", "high"]]);
});

test("only an authorised listener can choose the overriding talker, at any moment", (t) => {
  const may = { mayChooseOverriding: true };
  const users = { ...USERS, ana: { hear: "both", ...may }, ben: { hear: "overridden", ...may } };
  const choose = (what) => ({ choose: { ana: what, ben: what, both: what } });
  const steps = [...OVERRIDE, [3000, choose("overriding")], [4000, choose("default")]];
  const r = runGroup(users, { override: "dual" }, steps);
  const heard = (atMs) => ["ana", "ben", "both"].map((name) => r.heard(name, atMs).join());
  t.deepEqual(heard(3000), ["low,high", "low", "low,high"]);
  t.deepEqual(heard(3400), ["high", "high", "low,high"]);
  t.deepEqual(heard(4400), ["low,high", "low", "low,high"]);
});

test("switching and handing back do not click", (t) => {
  const r = runGroup(USERS, { override: "dual" }, [...OVERRIDE, [3000, { release: "high" }]]);
  for (const name of Object.keys(LISTENERS)) {
    // The two notes together step by less than this from one sample to the next.
    t.true(steepestStep(between(r.loudspeaker(name), 1500, 3900)) < 4700, name);
  }
});

test("a full-duplex talker hears the other, as its own setting allows", (t) => {
  const duplex = (name, hear) => ({ ...TALKERS[name], audio: "full-duplex", hear });
  const users = (hear) => ({ low: duplex("low", hear), high: duplex("high", hear) });
  const heard = (hear) => {
    const r = runGroup(users(hear), { override: "dual" }, OVERRIDE);
    return [r.heard("low", 3000), r.heard("high", 3000)];
  };
  t.deepEqual(heard("both"), [["high"], ["low"]]);
  t.deepEqual(heard("overriding"), [["high"], []]);
});
