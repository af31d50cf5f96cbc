import { SAMPLES_PER_MS } from "../../host-sim/files/sound/sound.js";
import { Recorder } from "../../host-sim/server/recorder.js";
import { scenarioFrom } from "../../host-sim/simulator/scenario/read-scenario.js";
import { CipherTap } from "../../host-sim/simulator/world/cipher-tap.js";
import { runScenario } from "../../host-sim/simulator/world/run-scenario.js";
import { decodeFloor } from "../../src/wire/floor-codec.js";
import { isRtcp } from "../../src/wire/rtcp.js";

/**
 * Runs a scenario that is written as its file would be. `options` are those of `runScenario`, and
 * `folder`, where its clips are.
 */
export function run(file, options = {}) {
  return observe(scenarioFrom(file, options.folder), options);
}

/** Runs a scenario that has been read, and gives its record with all that could be observed. */
export function observe(scenario, options = {}) {
  const length = Math.round(scenario.durationMs) * SAMPLES_PER_MS;
  const [loudspeakers, microphones, recorded] = [sounds(length), sounds(length), sounds(length)];
  const recorder = new Recorder((...sound) => recorded.write("", ...sound));
  const tap = options.tap ?? new CipherTap();
  const seen = { packets: [], floor: [], screens: [], lights: [], world: undefined };
  const observer = {
    sent(packet) {
      const { atMs, from, to, bytes } = packet;
      seen.packets.push(packet);
      const messages = isRtcp(bytes) ? decodeFloor(tap.unsealed(bytes) ?? bytes) : undefined;
      for (const message of messages ?? []) seen.floor.push({ atMs, from, to, ...message });
    },
    screen: (user, screen, atMs) => seen.screens.push({ atMs, user, ...screen }),
    light: (user, light, atMs) => seen.lights.push({ atMs, user, ...light }),
    loudspeaker: loudspeakers.write,
    microphone: microphones.write,
    recorded: (packet, atMs) => recorder.add(packet, atMs),
  };
  const record = runScenario(scenario, {
    ...options,
    tap,
    observers: [observer, ...(options.observers ?? [])],
    prepare(world) {
      seen.world = world;
      options.prepare?.(world);
    },
  });
  recorder.flush();
  return {
    ...record,
    ...seen,
    /** Each failed expectation in words. Assert that this is empty. */
    failures: record.expectations.filter(({ passed }) => !passed).map(failureText),
    /** A user's samples from time 0. */
    loudspeaker: loudspeakers.of,
    microphone: microphones.of,
    recorder: recorded.of(""),
    /** What a user was shown, in order. */
    showsOf: (name) => record.timeline.filter(({ user }) => user === name).map((at) => at.shows),
  };
}

function sounds(length) {
  const byUser = new Map();
  const of = (user) => byUser.get(user) ?? byUser.set(user, new Int16Array(length)).get(user);
  const write = (user, block, count, atSample) => {
    if (atSample < length)
      of(user).set(block.subarray(0, Math.min(count, length - atSample)), atSample);
  };
  return { of, write };
}

function failureText({ atMs, user, kind, expected, seen }) {
  const subject = user === undefined ? kind : `${user} ${kind}`;
  return `${atMs} ms: ${subject} ${JSON.stringify(seen)}, not ${JSON.stringify(expected)}`;
}
