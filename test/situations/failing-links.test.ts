// What goes wrong between a handset and its server.
import test from "ava";
import { isVoicePacket } from "../../src/wire/rtp.js";
import { crew, SECRETS } from "../support/call-rig.js";
import { run } from "../support/run.js";

const fleet = crew(SECRETS);

test("a talker vanishes while keyed: the floor frees, and the handset stops transmitting", (t) => {
  const { failures, packets } = run({
    fleet,
    steps: [
      { at: "0.5s", press: "dee" },
      { at: "1s", cut: ["dee"] },
      { at: "5.5s", expect: { talking: [], shows: { ben: "idle" } } },
      { at: "5.5s", press: "ana" },
      { at: "6.4s", expect: { talking: ["ana"], hears: { ben: ["ana"] } } },
    ],
  });
  t.deepEqual(failures, []);
  // The medium sees what a handset sends, even when it reaches nobody.
  const voice = packets.filter(({ from, bytes }) => from === "dee" && isVoicePacket(bytes));
  const lastAtMs = voice.at(-1).atMs;
  t.true(lastAtMs > 1000 && lastAtMs <= 4500, `dee's last voice left at ${lastAtMs} ms`);
});

test("Wi-Fi drops and returns with a new address: service returns, in mid-transmission", (t) => {
  const { failures } = run({
    fleet,
    steps: [
      { at: "0.5s", roam: { ben: "1s" } },
      { at: "1s", press: "ana" },
      { at: "1.4s", expect: { shows: { ben: "no-service" } } },
      { at: "2.4s", expect: { hears: { ben: ["ana"] } } },
    ],
  });
  t.deepEqual(failures, []);
});

test("associated, but nothing gets through: no service is shown, until it does", (t) => {
  const { failures } = run({
    fleet,
    steps: [
      { at: "0.5s", cut: ["ana"] },
      { at: "10.5s", expect: { shows: { ana: "no-service", ben: "idle" } } },
      { at: "11s", restore: ["ana"] },
      { at: "15s", expect: { shows: { ana: "idle" } } },
    ],
  });
  t.deepEqual(failures, []);
});

test("the server restarts: the group talks again within 4 s", (t) => {
  const { failures } = run({
    fleet,
    steps: [
      { at: "0.5s", restart: "server" },
      { at: "3.6s", press: "ana" },
      { at: "4.5s", expect: { hears: { ben: ["ana"], dee: ["ana"] } } },
    ],
  });
  t.deepEqual(failures, []);
});

for (const secrets of [[], SECRETS]) {
  test(`behind NAT, with [${secrets}]: a handset that has never talked hears, and is heard`, (t) => {
    const steps = [
      { at: "0.5s", press: "ana" },
      { at: "1.4s", expect: { hears: { ben: ["ana"] }, shows: { ben: "listening" } } },
      { at: "1.5s", press: "ben" },
      { at: "2.4s", expect: { hears: { ana: ["ben"] } } },
    ];
    const prepare = (world) => world.medium.putBehindNat("ben");
    t.deepEqual(run({ fleet: crew(secrets), steps }, { prepare }).failures, []);
  });
}
