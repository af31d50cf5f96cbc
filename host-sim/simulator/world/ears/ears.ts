import { PERIOD_MS } from "../../../../hal/audio-buffering.js";
import type { SampleRate } from "../../../../hal/ports/audio.js";
import { rateOf } from "../../../../src/voice/rate.js";
import type { Fleet } from "../../../fleet/fleet.js";
import type { Action } from "../../scenario/scenario.js";
import { type Memberships, membershipsOf, shareGroup } from "../memberships.js";
import type { Packet } from "../packet.js";
import { Tally } from "../tally.js";
import type { WorldObserver } from "../world-observer.js";
import { highPassed, narrowed } from "./filtered.js";
import { PROBE_MS, Probe, SAMPLES_PER_MS } from "./probe.js";
import { Reach } from "./reach.js";
import { Tape, type Track } from "./track.js";
import { EARLIER_MS, voicesIn } from "./voices-in.js";

/** Each loudspeaker's delay is measured this often, and sooner again after a quiet probe. */
const PROBE_INTERVAL_MS = 500;
const RETRY_MS = 100;
/** With no more open microphones than this, a delay is sought outside the listener's groups too. */
const FEW_MICROPHONES = 4;
/** A delay is sought this far back at least, and never further than a microphone's tape goes. */
const LEAST_SEARCH_MS = 1000;
const MAX_DELAY_MS = 4000;

interface Listener {
  readonly tape: Tape;
  nextProbeSample: number;
  lag: number;
}

type Match = readonly [microphone: Tape, lag: number];

export type DelayHandler = (
  talker: string,
  listener: string,
  delayMs: number,
  atMs: number,
) => void;

/**
 * Listens at every microphone and loudspeaker. It knows nothing of the floor, and of packets only
 * how long they take.
 */
export class Ears implements WorldObserver {
  readonly mouthToEar: Tally;
  /** Gets each measurement of mouth-to-ear delay. */
  onDelay: DelayHandler | undefined;

  readonly #fleet: Fleet;
  readonly #rateHz: SampleRate;
  readonly #memberships: Memberships;
  readonly #microphones = new Map<string, Tape>();
  readonly #justOpen = new Set<Tape>();
  readonly #listeners = new Map<string, Listener>();
  readonly #probe = new Probe();
  readonly #reach = new Reach();
  #lastLag = 0;

  constructor(fleet: Fleet, mouthToEar = new Tally()) {
    this.mouthToEar = mouthToEar;
    this.#fleet = fleet;
    this.#rateHz = rateOf(fleet.codec);
    this.#memberships = membershipsOf(fleet);
  }

  action(action: Action, atMs: number): void {
    this.#reach.action(action, atMs);
  }

  delivered(packet: Packet, _to: string, atMs: number): void {
    this.#reach.heldUp(atMs - packet.atMs, atMs);
  }

  microphone(user: string, block: Int16Array, count: number, atSample: number): void {
    let tape = this.#microphones.get(user);
    if (tape === undefined) {
      tape = new Tape(user, this.#rateHz, MAX_DELAY_MS + PROBE_MS);
      this.#microphones.set(user, tape);
    }
    tape.write(block, count, atSample);
    this.#justOpen.add(tape);
  }

  loudspeaker(user: string, block: Int16Array, count: number, atSample: number): void {
    let listener = this.#listeners.get(user);
    if (listener === undefined) {
      listener = { tape: new Tape(user, this.#rateHz, EARLIER_MS), nextProbeSample: 0, lag: 0 };
      this.#listeners.set(user, listener);
    }
    const { tape } = listener;
    tape.write(block, count, atSample);
    const { startSample, endSample, samplesPerMs } = tape;
    if (endSample < Math.max(listener.nextProbeSample, startSample + RETRY_MS * samplesPerMs))
      return;
    const isLoud = this.#probe.take(narrowed(tape));
    listener.nextProbeSample = endSample + (isLoud ? PROBE_INTERVAL_MS : RETRY_MS) * samplesPerMs;
    if (isLoud) this.#measure(listener);
  }

  /** Whose voices this user's loudspeaker is playing at `nowMs`, which must be the present. */
  heardBy(user: string, nowMs: number): string[] {
    const tape = this.#listeners.get(user)?.tape;
    if (tape === undefined) return [];
    const [near, far] = this.#byNearness(this.#microphones.values(), user);
    const asSent = (microphone: Tape): Track => this.#asSent(microphone, user);
    // The period that is still playing has not been seen yet, and must not be taken for silence.
    const nowSample = nowMs * tape.samplesPerMs;
    const isPlaying = nowSample - tape.endSample <= PERIOD_MS * tape.samplesPerMs;
    return voicesIn(
      tape,
      near.map(asSent),
      far.map(asSent),
      isPlaying ? tape.endSample : nowSample,
    );
  }

  #measure(listener: Listener): void {
    const { user, endSample, samplesPerMs } = listener.tape;
    const reachMs = Math.min(this.#reach.ms, MAX_DELAY_MS);
    for (const tape of this.#justOpen) {
      if (tape.endSample < endSample - reachMs * samplesPerMs) this.#justOpen.delete(tape);
    }
    const [near, far] = this.#byNearness(this.#justOpen, user);
    const microphones = this.#justOpen.size <= FEW_MICROPHONES ? [...near, ...far] : near;
    const found =
      this.#asBefore(listener, microphones, reachMs) ??
      this.#search(user, near, reachMs) ??
      this.#search(user, microphones.slice(near.length), reachMs);
    if (!found) return;
    const [talker, lag] = found;
    listener.lag = lag;
    this.#lastLag = lag;
    const delayMs = lag / SAMPLES_PER_MS;
    this.mouthToEar.add(delayMs);
    this.onDelay?.(talker.user, user, delayMs, endSample / samplesPerMs - PROBE_MS / 2);
  }

  /** A delay that held before needs no search, unless the same sound was also said at another time. */
  #asBefore(listener: Listener, microphones: Tape[], reachMs: number): Match | undefined {
    const { user, endSample, samplesPerMs } = listener.tape;
    for (const microphone of microphones) {
      const track = narrowed(this.#asSent(microphone, user));
      const lag = [listener.lag, this.#lastLag].find((it) => this.#probe.fitsAt(track, it));
      if (lag === undefined) continue;
      const saidAt = endSample - (lag * samplesPerMs) / SAMPLES_PER_MS;
      const piece = microphone.read(new Float64Array(PROBE_MS * samplesPerMs), saidAt);
      const first = endSample - reachMs * samplesPerMs;
      const ends = microphones.flatMap((tape) => tape.endsOf(piece, first, endSample));
      return ends.length > 0 && ends.every((end) => end === saidAt) ? [microphone, lag] : undefined;
    }
    return undefined;
  }

  /** False if the sound was said more than once, and either time could be the one that is heard. */
  #search(user: string, microphones: Tape[], reachMs: number): Match | false | undefined {
    const maxLag = Math.max(reachMs, LEAST_SEARCH_MS) * SAMPLES_PER_MS;
    const all = microphones.flatMap((microphone) =>
      this.#probe
        .lagsBehind(narrowed(this.#asSent(microphone, user)), maxLag)
        .map((lag): Match => [microphone, lag]),
    );
    const inReach = all.filter(([, lag]) => lag <= reachMs * SAMPLES_PER_MS);
    const [first, ...others] = inReach.length > 0 ? inReach : all;
    return first && others.every(([, lag]) => lag === first[1]) && first;
  }

  /** From one LMR radio to another, sound passes no leveller. */
  #asSent(microphone: Tape, listener: string): Track {
    const { voice, users } = this.#fleet;
    const areRadios = [microphone.user, listener].every((name) => users.get(name)?.radio === "lmr");
    return voice.level === "auto" && !areRadios ? highPassed(microphone) : microphone;
  }

  #byNearness(tapes: Iterable<Tape>, user: string): [near: Tape[], far: Tape[]] {
    const near: Tape[] = [];
    const far: Tape[] = [];
    for (const tape of tapes) {
      (shareGroup(this.#memberships, user, tape.user) ? near : far).push(tape);
    }
    return [near, far];
  }
}
