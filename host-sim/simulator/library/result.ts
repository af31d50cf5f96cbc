import type { Screen, Shows } from "../../../hal/ports/display.js";
import type { Light } from "../../../hal/ports/indicator.js";
import type { PowerState } from "../../../hal/ports/power.js";
import { rateOf } from "../../../src/voice/rate.js";
import type { Fleet } from "../../fleet/fleet.js";
import { userNamed } from "../../fleet/names.js";
import type { Outcome, RunRecord } from "../report/run-record.js";
import type { Packet } from "../world/packet.js";
import type { AtUser, Observation, SentFloorMessage, Sounds } from "./observation.js";

/** All that report.json holds, and all that could be seen and heard. */
export interface Result extends RunRecord {
  /** Each failed expectation in words. Assert that this is empty. */
  readonly failures: readonly string[];
  /** What `keyup run` would warn of, such as a step that no flashed handset could take. */
  readonly notes: readonly string[];
  /** Every datagram that was sent, whether or not it arrived. */
  readonly packets: readonly Packet[];
  /** Every floor control message that was sent, decrypted and decoded. */
  readonly floor: readonly SentFloorMessage[];
  readonly screens: readonly AtUser<Screen>[];
  readonly lights: readonly AtUser<Light>[];
  /** Each time that a handset has saved power or woken. Its screen is lit only while it is awake. */
  readonly power: readonly AtUser<{ readonly state: PowerState }>[];
  readonly sampleRateHz: number;
  /** What a user's loudspeaker played, from time 0. */
  loudspeaker(user: string): Int16Array;
  /** What a user's microphone picked up while it was open, from time 0. */
  microphone(user: string): Int16Array;
  /** What a user was shown, in order. */
  showsOf(user: string): Shows[];
}

export function resultOf(
  record: RunRecord,
  seen: Observation,
  fleet: Fleet,
  notes: readonly string[] = [],
): Result {
  const samplesPerMs = rateOf(fleet.codec) / 1000;
  const length = Math.round(record.durationMs) * samplesPerMs;
  const soundOf = (sounds: Sounds) => (user: string) =>
    sounds.of(userNamed(fleet, user).name, length);
  return {
    ...record,
    failures: record.expectations.filter(({ passed }) => !passed).map(failureText),
    notes,
    packets: seen.packets,
    floor: seen.floor,
    screens: seen.screens,
    lights: seen.lights,
    power: seen.powerChanges,
    sampleRateHz: 1000 * samplesPerMs,
    loudspeaker: soundOf(seen.loudspeakers),
    microphone: soundOf(seen.microphones),
    showsOf(user) {
      const { name } = userNamed(fleet, user);
      return record.timeline.filter((entry) => entry.user === name).map(({ shows }) => shows);
    },
  };
}

function failureText({ atMs, user, kind, expected, seen }: Outcome): string {
  const subject = user === undefined ? kind : `${user} ${kind}`;
  return `${atMs} ms: ${subject} ${JSON.stringify(seen)}, not ${JSON.stringify(expected)}`;
}
