// Holds a group to the rules. It looks only at what users would notice, and knows no protocol.

export const SETTLE_MS = 1000;
export const MAX_SILENT_WAIT_MS = 5000;
/** Two transmissions are mixed when a listener changes between them three times in this long. */
const MIXED_MS = 150;

export class Referee {
  /** The first rule that was broken. */
  fault: string | undefined;
  /** From when the link has been good. */
  goodAtMs = Infinity;
  /** The longest that two talkers outlived a bad link, and that anyone waited in silence. */
  worst = { settleMs: 0, silentWaitMs: 0 };
  readonly #group;
  readonly #reaches;
  readonly #turns = new Map();
  readonly #waitingSinceMs = new Map();
  #hadTwoTalkers = false;

  constructor(group, reaches = (_from, _to) => true) {
    this.#group = group;
    this.#reaches = reaches;
    group.onPlayed = (radio, voice) => this.#played(radio, voice);
    group.onEvent = (radio) => {
      if (radio.isTalking && !radio.isHeld) this.blame(`open microphone: ${radio.name}`);
      if (radio.isTalking || this.#hadTwoTalkers) this.#countTalkers();
    };
  }

  blame(fault) {
    this.fault ??= `${fault} at ${this.#group.nowMs} ms`;
  }

  /** Lets time pass, and looks at the group every 50 ms. */
  watch(forMs, until = () => false) {
    for (let leftMs = forMs; leftMs > 0 && !this.fault && !until(); leftMs -= 50) {
      this.#group.wait(Math.min(leftMs, 50));
      this.#countTalkers();
      this.#timeWaits();
    }
  }

  /** On a good link, each talker in turn is heard by all and lets go, until nobody is waiting. */
  drain() {
    const radios = this.#group.radios.filter((radio) => radio.isOn);
    const talker = () => radios.find((radio) => radio.isTalking);
    while (!this.fault && radios.some((radio) => radio.isTalking || isWaiting(radio))) {
      this.watch(2 * MAX_SILENT_WAIT_MS, () => talker() !== undefined || !radios.some(isWaiting));
      this.watch(50);
      const speaker = talker();
      const isLost = (radio) => radio !== speaker && radio.machine.talker?.ssrc !== speaker.ssrc;
      const isHeard = () => !speaker?.isTalking || !radios.some(isLost);
      this.watch(SETTLE_MS, isHeard);
      if (!isHeard()) this.blame(`unheard talker: ${speaker.name}`);
      speaker?.release();
    }
  }

  #played(radio, voice) {
    const { nowMs } = this.#group;
    const turns = this.#turns.get(radio.machine) ?? [];
    if (turns[0]?.voice === voice) return;
    // Jitter may shuffle the end of one user's transmission with the start of that user's next.
    const isAnother = turns[0]?.voice.ssrc !== voice.ssrc;
    if (isAnother && turns[1]?.voice === voice && turns[2]?.voice === turns[0].voice) {
      if (nowMs - turns[1].atMs < MIXED_MS) this.blame(`two voices: ${radio.name}`);
    }
    this.#turns.set(radio.machine, [{ voice, atMs: nowMs }, ...turns.slice(0, 2)]);
  }

  #countTalkers() {
    const { nowMs, radios } = this.#group;
    let talkers = 0;
    for (const radio of radios) if (radio.isTalking) talkers++;
    const lateMs = nowMs - this.goodAtMs;
    if (this.#hadTwoTalkers) this.worst.settleMs = Math.max(this.worst.settleMs, lateMs);
    this.#hadTwoTalkers = talkers > 1;
    if (talkers > 1 && lateMs >= SETTLE_MS) this.blame(`two talkers: ${this.#group.talkers}`);
  }

  #hearsTalker(radio) {
    return this.#group.radios.some((from) => from.isTalking && this.#reaches(from, radio));
  }

  #timeWaits() {
    const { nowMs, radios } = this.#group;
    for (const radio of radios) {
      if (!radio.isOn || !isWaiting(radio) || this.#hearsTalker(radio)) {
        this.#waitingSinceMs.delete(radio);
        continue;
      }
      if (!this.#waitingSinceMs.has(radio)) this.#waitingSinceMs.set(radio, nowMs - 50);
      const waitMs = nowMs - this.#waitingSinceMs.get(radio);
      this.worst.silentWaitMs = Math.max(this.worst.silentWaitMs, waitMs);
      if (waitMs > MAX_SILENT_WAIT_MS) this.blame(`queued on a silent channel: ${radio.name}`);
    }
  }
}

function isWaiting(radio) {
  return radio.state === "queued" || radio.state === "requesting";
}
