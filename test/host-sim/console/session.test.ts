import test from "ava";
import { Capture } from "../../../host-sim/console/capture.js";
import { History } from "../../../host-sim/console/history.js";
import { MicrophoneFeed } from "../../../host-sim/console/microphone-feed.js";
import { chooseUsers, publicFleet } from "../../../host-sim/console/page-fleet.js";
import { Recording } from "../../../host-sim/console/recording.js";
import { Session } from "../../../host-sim/console/session.js";
import { readClips } from "../../../host-sim/console/voices.js";
import { fleetFrom } from "../../../host-sim/fleet/read-fleet.js";
import { runScenario } from "../../../host-sim/simulator/world/run-scenario.js";
import { World } from "../../../host-sim/simulator/world/world.js";

function sessionOf(file, names = []) {
  const whole = fleetFrom(file);
  const fleet = publicFleet(whole, chooseUsers(whole, names, false));
  return new Session({ title: "test", fleet, clips: readClips() }, () => {});
}

test("a simulated session holds no secret, and only the chosen users", (t) => {
  const secrets = (digit) => ({ password: `sesame${digit}`, key: `a${digit}`.repeat(16) });
  const file = {
    wifi: { ssid: "depot", password: "sesame-wifi" },
    users: { ana: secrets(1), ben: secrets(2), cy: secrets(3) },
    groups: {
      ops: { members: ["ana", "ben", "cy"] },
      site: { members: ["ana", "cy"], mode: "off-network", key: secrets(4).key },
    },
  };
  const session = sessionOf(file, ["ben", "ana"]);
  session.stage.advanceTo(2000);
  const state = session.state(session.takeMessages());
  const all = JSON.stringify([session.setup, state]) + session.scenario() + session.capture.file();
  t.notRegex(all, /sesame|(a\d){16}|Authorization/);
  t.deepEqual(
    state.radios.map(({ name, shows }) => `${name} ${shows}`),
    ["ana idle", "ben idle"],
  );
});

test("a long session keeps a bounded past, and a scenario that replays up to where it filled", (t) => {
  const fleet = fleetFrom({ users: { ana: {} }, groups: { ops: { members: ["ana"] } } });
  const [history, recording] = [new History(fleet), new Recording(true)];
  const world = new World({ fleet, seed: 1 }, { observers: [history, recording] });
  world.advanceTo(1000);
  for (let turn = 0; turn < 10_000; turn++) {
    world.apply({ do: turn % 2 ? "release" : "press", user: "ana" });
    world.advanceTo(world.nowMs + 3);
  }
  t.is(history.recent(world.nowMs).presses.length, 1000);
  world.advanceTo(world.nowMs + 45_000);
  const { timeline, presses } = history.recent(world.nowMs);
  t.deepEqual([timeline.map(({ shows }) => shows), presses], [["idle"], []]);

  const { steps, durationMs } = recording.upTo(world.nowMs);
  t.true(steps.length <= 10_001);
  t.true(durationMs === recording.endsAtMs && durationMs < 31_000);
  const record = runScenario({ fleet, seed: 1, steps, durationMs });
  t.true(record.passed && record.expectations.length > 100);
});

test("the capture lets its oldest packets go, and says from when it holds", (t) => {
  const capture = new Capture();
  const end = { address: "10.0.0.1", port: 1 };
  const bytes = new Uint8Array(1000);
  for (let atMs = 0; atMs < 50_000; atMs++)
    capture.sent({ atMs, source: end, destination: end, bytes });
  t.true(capture.startsAtMs > 15_000);
  t.is(capture.file().length, 24 + (50_000 - capture.startsAtMs) * (44 + bytes.length));
});

test("the microphone's frames join up however they arrive, and a burst leaves no delay", (t) => {
  const feed = new MicrophoneFeed();
  const write = (level, nowMs) =>
    feed.write(Buffer.from(new Int16Array(160).fill(level).buffer), nowMs);
  const heardAt = (...timesMs) =>
    timesMs.map((atMs) => {
      const block = new Int16Array(1);
      feed.source(block, 1, atMs * 8);
      return block[0];
    });
  write(1, 5000);
  write(2, 5055);
  write(3, 5056);
  t.deepEqual(heardAt(5059, 5060, 5080, 5100, 5120), [0, 1, 2, 3, 0]);
  for (let frame = 0; frame < 200; frame++) write(4, 5100);
  write(5, 5100);
  t.deepEqual(heardAt(5430), [0]);
  t.true(heardAt(...Array.from({ length: 16 }, (_, frame) => 5120 + 20 * frame)).includes(5));
});
