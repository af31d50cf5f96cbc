// Every sequence of moves, to a depth, among three handsets. A move delivers any one floor message
// that is in the air to one of its hearers, presses or releases any button, or lets time pass. So
// messages arrive in every order, and any that no move delivers is lost. After each sequence the
// link turns good, and the referee sees the group through until every waiting user has talked.
import { Group } from "./group.js";
import { Referee, SETTLE_MS } from "./referee.js";

/** Long enough to take a silent channel. Three in a row exhaust the repeats of a Floor Granted. */
const STEP_MS = 130;

const EQUALS = { ana: 10, ben: 10, cy: 10 };
const RANKED = { ana: 10, ben: 50, cy: 90 };

/** Where each search starts: `before` runs on a good link, then the buttons in `after` move. */
export const OPENINGS = {
  "three equals press at once": { depth: 4, users: EQUALS, after: ["ana", "ben", "cy"] },
  "three ranks press where nobody may override": {
    depth: 4,
    users: RANKED,
    rules: { override: "none" },
    after: ["ana", "ben", "cy"],
  },
  "the talker lets go with two queued": {
    depth: 5,
    users: EQUALS,
    before: (group) => group.pressInTurn("ana", "ben", "cy"),
    after: ["ana"],
  },
  "an override meets a queue": {
    depth: 5,
    users: { ...EQUALS, cy: 90 },
    before: (group) => group.pressInTurn("ana", "ben"),
    after: ["cy"],
  },
  "two override at once, with no queue": {
    depth: 5,
    users: RANKED,
    rules: { queueLimit: 0 },
    before: (group) => group.pressInTurn("ana"),
    after: ["ben", "cy"],
  },
  "two talkers meet, one with a queue": {
    depth: 5,
    users: EQUALS,
    before(group) {
      group.block((from, to) => from === "cy" || to === "cy");
      group.pressInTurn("cy", "ana", "ben");
    },
    after: [],
  },
};

/** Breadth first, so the fault that it returns has the shortest sequence. */
export function search(opening, depth, states = undefined) {
  const worst = { settleMs: 0, silentWaitMs: 0 };
  let count = 0;
  let level = [[]];
  for (let length = 0; length <= depth; length++) {
    // Moves at different handsets commute: what each handset saw, in order, fixes the outcome.
    const next = new Map();
    for (const moves of level) {
      const play = new Play(opening, states);
      for (const move of moves) play.make(move);
      for (const move of length < depth ? play.moves() : []) {
        const key = play.historiesAfter(move).join("|");
        if (!next.has(key)) next.set(key, [...moves, move]);
      }
      const referee = play.finish();
      count++;
      if (referee.fault) return { count, worst, fault: `${referee.fault} after ${moves}` };
      for (const name in worst) worst[name] = Math.max(worst[name], referee.worst[name]);
    }
    level = [...next.values()];
  }
  return { count, worst, fault: undefined };
}

class Play {
  readonly #group;
  readonly #referee;
  /** Each message, once for each hearer, by what it says. */
  readonly #inAir = new Map();
  #histories = ["", "", ""];

  constructor({ users, rules, before, after }, states) {
    const group = new Group(users, rules, states);
    this.#group = group;
    this.#referee = new Referee(group);
    before?.(group);
    group.floorDelays = (from, to, message) => this.#hold(from, to, message);
    for (const name of after) this.make(`${name} button`);
  }

  moves() {
    const buttons = this.#group.radios.map((radio) => `${radio.name} button`);
    const waits = this.#group.talkers.length > 0 ? ["wait", "wait unheard"] : ["wait"];
    return [...[...this.#inAir.values()].map(({ move }) => move), ...buttons, ...waits];
  }

  historiesAfter(move) {
    return this.#group.radios.map(({ name }, index) => {
      const isSeen = move.startsWith(name) || move.startsWith("wait");
      return isSeen ? `${this.#histories[index]},${move}` : this.#histories[index];
    });
  }

  make(move) {
    const group = this.#group;
    const [name, what] = move.split(" ");
    const radio = group.radio(name);
    this.#histories = this.historiesAfter(move);
    if (name === "wait") {
      group.voiceArrives = () => what !== "unheard";
      this.#referee.watch(STEP_MS);
    } else if (what === "button") {
      if (radio.isHeld) radio.release();
      else radio.press();
    } else {
      const [content, { message }] = [...this.#inAir].find(([, held]) => held.move === move);
      this.#inAir.delete(content);
      radio.receive(message);
    }
  }

  finish() {
    this.#group.restore();
    this.#referee.goodAtMs = this.#group.nowMs;
    this.#referee.watch(SETTLE_MS);
    this.#referee.drain();
    return this.#referee;
  }

  /** A repeat stands in for the message that it repeats, if that is still in the air. */
  #hold(from, to, message) {
    const { type, userId, queueInfo, queue, sequence } = message;
    const what = `${to.name} gets ${from.name}'s ${type}`;
    const queued = queue?.map((entry) => entry.subjectSsrc);
    const content = `${what} ${userId} ${message.subjectSsrc} ${queueInfo?.position} ${queued}`;
    this.#inAir.set(content, { message, move: `${what} ${sequence}` });
    return [];
  }
}
