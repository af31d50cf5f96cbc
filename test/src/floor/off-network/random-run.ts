// One seeded run: eight users press at random, first on a bad link and then on a good one.
import { SeededRandom } from "../../../../host-sim/simulator/world/seeded-random.js";
import { Group } from "./group.js";
import { Referee, SETTLE_MS } from "./referee.js";

const NAMES = ["ana", "ben", "cy", "dee", "eli", "fay", "gus", "hal"];
const BAD_MS = 9000;
const GOOD_MS = 3000;

/** With `perfect`, nothing is ever lost or late, and there may not be two talkers for an instant. */
export function randomRun(seed, { states = undefined, perfect = false } = {}) {
  const random = new SeededRandom(seed, "off-network floor");
  const pick = (choices) => choices[random.below(choices.length)];
  const users = NAMES.map((name) => [
    name,
    {
      priority: pick([10, 10, 10, 50, 90]),
      mayOverride: random.chance(0.8),
      receiveOnly: random.chance(0.05),
    },
  ]);
  const rules = {
    override: pick(["revoke", "revoke", "none"]),
    queueLimit: pick([8, 8, 8, 2, 0]),
    talkLimitMs: pick([30000, 30000, 2000]),
  };
  const group = new Group(Object.fromEntries(users), rules, states);
  for (const radio of group.radios) radio.powerOn(random.uint32());
  group.permitToneMs = pick([60, 100, 150]);

  const link = { loss: 0, jitterMs: 0, duplicates: 0, reaches: (_from, _to) => true };
  const arrives = (from, to) => link.reaches(from, to) && !random.chance(link.loss);
  const delayMs = () => 10 + random.below(link.jitterMs + 1);
  group.voiceArrives = arrives;
  group.voiceDelayMs = delayMs;
  group.floorDelays = (from, to) => {
    if (!arrives(from, to)) return [];
    return random.chance(link.duplicates) ? [delayMs(), delayMs()] : [delayMs()];
  };
  const referee = new Referee(group, (from, to) => link.reaches(from, to));

  // Presses bunch on a few instants, so that many cross each other or a hand-over.
  const spanMs = pick([300, 2000, 6000]);
  const later = () => Math.ceil((group.nowMs + 1 + random.below(spanMs)) / 250) * 250;
  const toggleLater = (radio) => {
    const atMs = later() + random.below(pick([3, 40, 250]));
    if (atMs >= BAD_MS + GOOD_MS) return;
    group.clock.at(atMs, () => {
      if (radio.isHeld) radio.release();
      else radio.press(random.chance(0.85) ? "normal" : pick(["imminent-peril", "emergency"]));
      toggleLater(radio);
    });
  };
  group.radios.forEach(toggleLater);

  const someRadios = () => new Set(group.radios.filter(() => random.chance(0.4)));
  const victim = () => group.radios.find((radio) => radio.isTalking) ?? pick(group.radios);
  const faults = [
    function split(side = someRadios()) {
      link.reaches = (from, to) => side.has(from) === side.has(to);
    },
    function hideOrDeafen(mute = someRadios(), deaf = someRadios()) {
      link.reaches = (from, to) => !(mute.has(from) && deaf.has(to));
    },
    function rejoin() {
      link.reaches = () => true;
    },
    () => victim().powerOff(),
    () => pick(group.radios).powerOff(),
    () => victim().powerOn(random.uint32()),
    () => pick(group.radios).powerOn(random.uint32()),
  ];
  if (perfect) {
    referee.goodAtMs = -SETTLE_MS;
  } else {
    link.loss = pick([0.05, 0.15, 0.25, 0.25]);
    link.jitterMs = pick([0, 20, 60, 200]);
    link.duplicates = pick([0, 0.1]);
    for (let left = random.below(5); left > 0; left--) {
      group.clock.at(random.below(BAD_MS), () => pick(faults)());
    }
  }

  referee.watch(BAD_MS);
  Object.assign(link, { loss: 0, jitterMs: 0, duplicates: 0, reaches: () => true });
  referee.goodAtMs = Math.min(referee.goodAtMs, group.nowMs);
  referee.watch(GOOD_MS);
  referee.drain();
  return referee;
}
