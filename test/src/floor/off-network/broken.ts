// Machines with one rule taken out or bent, and the complaint that each must draw from the referee.
import { STATES } from "../../../../src/floor/off-network/machine.js";

function broken(changes) {
  return Object.fromEntries(
    Object.entries(STATES).map(([name, state]) => [name, { ...state, ...changes[name] }]),
  );
}

const playsAnyone = {
  media(floor, ssrc) {
    if (floor.watch.talker?.ssrc !== ssrc) floor.watch.clear();
    floor.watch.heard(ssrc, floor.nowMs);
  },
};

export const BROKEN = {
  "a listener plays every voice": {
    states: broken({ "O: has no permission": playsAnyone, "O: queued": playsAnyone }),
    fault: /^two voices/,
  },
  "a talker ignores another talker": {
    states: broken({ "O: has permission": { floorTaken: undefined } }),
    fault: /^two talkers/,
  },
  "a queued user only waits to be granted": {
    states: broken({ "O: queued": { timer: undefined } }),
    fault: /^queued on a silent channel/,
  },
  "a grant is taken up after the button was released": {
    states: broken({
      "O: has no permission": { floorGrantedToMe: STATES["O: queued"].floorGrantedToMe },
    }),
    fault: /^open microphone/,
  },
};
