// One group whose users each hum a note, so that a test can tell from samples alone who is heard.
import { run } from "./run.js";
import { amplitudeAt, between } from "./signals.js";

const SPOKEN = 8192;

/** `steps` are `[ms, step]`; `group` holds the group's options; `more` goes into the scenario. */
export function runGroup(users, group, steps, { fleet, options, ...more } = {}) {
  const names = Object.keys(users);
  const hzOf = (name) => 330 + 90 * names.indexOf(name);
  const result = run(
    {
      fleet: { users, groups: { ops: { members: names, ...group } }, ...fleet },
      voices: Object.fromEntries(names.map((name) => [name, { tone: hzOf(name) }])),
      steps: steps.map(([ms, step]) => ({ at: `${ms}ms`, ...step })),
      ...more,
    },
    options,
  );
  /** How loud `talker` is at `listener` in the 200 ms up to `atMs`; 1 is as spoken. */
  const level = (listener, talker, atMs) => {
    const samples = between(result.loudspeaker(listener), atMs - 200, atMs);
    // Short windows, since concealment and catching up shift the phase of a note.
    const levels = [0, 40, 80, 120, 160].map((ms) =>
      amplitudeAt(between(samples, ms, ms + 40), hzOf(talker)),
    );
    return levels.sort((a, b) => a - b)[2] / SPOKEN;
  };
  return {
    ...result,
    level,
    heard: (listener, atMs) => names.filter((talker) => level(listener, talker, atMs) > 0.15),
    screenAt: (name, atMs) => result.screens.findLast((s) => s.user === name && s.atMs <= atMs),
    showsAt: (name, atMs) =>
      result.timeline.findLast((s) => s.user === name && s.atMs <= atMs).shows,
    voiceFrom: (name) => result.packets.filter((p) => p.from === name && p.bytes.length === 172),
  };
}
