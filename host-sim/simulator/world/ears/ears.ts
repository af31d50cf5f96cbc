import { PERIOD_MS } from "../../../../hal/audio-buffering.js";
import { SAMPLES_PER_MS } from "../../../files/sound/sound.js";
import type { Fleet } from "../../../fleet/fleet.js";
import { type Memberships, membershipsOf, shareGroup } from "../memberships.js";
import { Tally } from "../tally.js";
import type { RadioObserver } from "../world-observer.js";
import { PROBE_SAMPLES, Probe } from "./probe.js";
import { Track } from "./track.js";
import { EARLIER_SAMPLES, SOUND_SAMPLES, voicesIn } from "./voices-in.js";

/** Each loudspeaker's delay is measured this often, and sooner again after a quiet probe. */
const PROBE_INTERVAL_SAMPLES = 500 * SAMPLES_PER_MS;
const RETRY_SAMPLES = 100 * SAMPLES_PER_MS;
/** With no more open microphones than this, a delay is sought outside the listener's groups too. */
const FEW_MICROPHONES = 4;
const JUST_OPEN_SAMPLES = 500 * SAMPLES_PER_MS;

interface Listener {
  readonly track: Track;
  nextProbeSample: number;
  lag: number;
}

export type DelayHandler = (
  talker: string,
  listener: string,
  delayMs: number,
  atMs: number,
) => void;

/** Listens at every microphone and loudspeaker. It knows nothing of the floor or of packets. */
export class Ears implements RadioObserver {
  readonly mouthToEar = new Tally();
  /** Gets each measurement of mouth-to-ear delay. */
  onDelay: DelayHandler | undefined;

  readonly #memberships: Memberships;
  readonly #microphones = new Map<string, Track>();
  readonly #justOpen = new Set<Track>();
  readonly #listeners = new Map<string, Listener>();
  readonly #probe = new Probe();
  #lastLag = 0;

  constructor(fleet: Fleet) {
    this.#memberships = membershipsOf(fleet);
  }

  microphone(user: string, block: Int16Array, count: number, atSample: number): void {
    let track = this.#microphones.get(user);
    if (track === undefined) {
      track = new Track(user, SOUND_SAMPLES);
      this.#microphones.set(user, track);
    }
    track.write(block, count, atSample);
    this.#justOpen.add(track);
  }

  loudspeaker(user: string, block: Int16Array, count: number, atSample: number): void {
    let listener = this.#listeners.get(user);
    if (listener === undefined) {
      listener = { track: new Track(user, EARLIER_SAMPLES), nextProbeSample: 0, lag: 0 };
      this.#listeners.set(user, listener);
    }
    const { track } = listener;
    track.write(block, count, atSample);
    if (track.endSample < Math.max(listener.nextProbeSample, track.startSample + RETRY_SAMPLES)) {
      return;
    }
    const isLoud = this.#probe.take(track);
    listener.nextProbeSample = track.endSample + (isLoud ? PROBE_INTERVAL_SAMPLES : RETRY_SAMPLES);
    if (isLoud) this.#measure(listener);
  }

  /** Whose voices this user's loudspeaker is playing at `nowMs`, which must be the present. */
  heardBy(user: string, nowMs: number): string[] {
    const listener = this.#listeners.get(user);
    if (listener === undefined) return [];
    const [near, far] = this.#byNearness(this.#microphones.values(), user);
    // The block that is still playing has not been seen yet, and must not be taken for silence.
    const { track } = listener;
    const nowSample = nowMs * SAMPLES_PER_MS;
    const isPlaying = nowSample - track.endSample <= PERIOD_MS * SAMPLES_PER_MS;
    return voicesIn(track, near, far, isPlaying ? track.endSample : nowSample);
  }

  #measure(listener: Listener): void {
    const { user, endSample } = listener.track;
    for (const track of this.#justOpen) {
      if (track.endSample < endSample - JUST_OPEN_SAMPLES) this.#justOpen.delete(track);
    }
    const [near, far] = this.#byNearness(this.#justOpen, user);
    const microphones = this.#justOpen.size <= FEW_MICROPHONES ? [...near, ...far] : near;
    const found = this.#trace(microphones, [listener.lag, this.#lastLag]);
    if (found === undefined) return;
    const [talker, lag] = found;
    listener.lag = lag;
    this.#lastLag = lag;
    const delayMs = lag / SAMPLES_PER_MS;
    this.mouthToEar.add(delayMs);
    this.onDelay?.(talker.user, user, delayMs, (endSample - PROBE_SAMPLES / 2) / SAMPLES_PER_MS);
  }

  #trace(microphones: readonly Track[], likelyLags: number[]): [Track, number] | undefined {
    for (const microphone of microphones) {
      const lag = likelyLags.find((likely) => this.#probe.fitsAt(microphone, likely));
      if (lag !== undefined) return [microphone, lag];
    }
    for (const microphone of microphones.toSorted((a, b) => b.endSample - a.endSample)) {
      const lag = this.#probe.lagBehind(microphone);
      if (lag !== undefined) return [microphone, lag];
    }
    return undefined;
  }

  #byNearness(tracks: Iterable<Track>, user: string): [near: Track[], far: Track[]] {
    const near: Track[] = [];
    const far: Track[] = [];
    for (const track of tracks) {
      (shareGroup(this.#memberships, user, track.user) ? near : far).push(track);
    }
    return [near, far];
  }
}
