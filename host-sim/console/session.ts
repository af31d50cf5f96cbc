import { rateOf } from "../../src/voice/rate.js";
import type { Clip, SoundSource } from "../files/sound/sound.js";
import type { Fleet } from "../fleet/fleet.js";
import { spellingOf } from "../fleet/provisioning.js";
import type { Message } from "../simulator/report/run-record.js";
import type { Action, Network } from "../simulator/scenario/scenario.js";
import { scenarioText } from "../simulator/scenario/write-scenario.js";
import { membershipsOf } from "../simulator/world/memberships.js";
import { MessageLog } from "../simulator/world/message-log.js";
import { World } from "../simulator/world/world.js";
import type { WorldObserver } from "../simulator/world/world-observer.js";
import { Capture } from "./capture.js";
import { History } from "./history.js";
import { MAX_LOGGED_MESSAGES, type RadioState, type Setup, type State } from "./protocol.js";
import { Recording } from "./recording.js";
import { type Remote, RemoteStage } from "./remote-stage.js";
import type { Stage } from "./stage.js";
import { reciting } from "./voices.js";

const OVERRIDE_WORDS = { dual: "dual mode", revoke: "revoke mode", none: "no override" };
const SEED = 1;
/** A message that has not arrived this long after it should have is lost. */
const SETTLE_MS = 5;

export interface SessionOptions {
  readonly title: string;
  /** The page's users, and no secrets. */
  readonly fleet: Fleet;
  readonly clips: ReadonlyMap<string, Clip>;
  readonly remote?: Remote;
}

/** The page's radios from power-on, and all that is kept of what they do. It reads no clock. */
export class Session {
  readonly stage: Stage;
  readonly setup: Setup;
  readonly capture = new Capture();
  /** Whether `state` would give anything new. */
  changed = true;
  readonly #options: SessionOptions;
  readonly #recording: Recording;
  readonly #history: History;
  readonly #firstNetwork: Network;
  readonly #voices = new Map<string, Clip>();
  readonly #outOfRange = new Set<string>();
  /** An LMR radio has no screen to say which group it is in. */
  readonly #channels = new Map<string, string | undefined>();
  readonly #unsettled: { readonly message: Message; readonly settlesAtMs: number }[] = [];
  #settleMs = SETTLE_MS;

  constructor(options: SessionOptions, onSound: WorldObserver["loudspeaker"]) {
    const { fleet, remote } = options;
    this.#options = options;
    this.#recording = new Recording(remote === undefined);
    this.#history = new History(fleet);
    const log = new MessageLog((message) => {
      this.#unsettled.push({ message, settlesAtMs: message.atMs + this.#settleMs });
    });
    const touch = () => {
      this.changed = true;
    };
    const watcher = {
      loudspeaker: onSound,
      action: touch,
      shows: touch,
      screen: touch,
      light: touch,
    };
    const observers = [watcher, log, this.capture, this.#recording, this.#history];
    const stageOptions = { observers, crypto: log.crypto };
    this.stage = remote
      ? new RemoteStage(remote, stageOptions)
      : new World({ fleet, seed: SEED }, stageOptions);
    this.#firstNetwork = this.stage.medium.network;
    this.setup = setupOf(options, this.stage);
    for (const { name, group, voice } of this.setup.users) {
      this.#channels.set(name, group);
      this.setVoice(name, voice);
    }
  }

  apply(action: Action): void {
    if (action.do === "cut") for (const user of action.users) this.#outOfRange.add(user);
    if (action.do === "restore") for (const user of action.users) this.#outOfRange.delete(user);
    if (action.do === "command" && action.command.do === "select") {
      this.#channels.set(action.user, action.command.group);
    }
    this.stage.apply(action);
    const { delayMs, jitterMs } = this.stage.medium.network;
    this.#settleMs = delayMs + jitterMs + SETTLE_MS;
  }

  /** A clip by its name, or live sound, for which a saved scenario has a tone. */
  setVoice(user: string, voice: string | SoundSource): void {
    const radio = this.stage.radio(user);
    if (typeof voice === "string") {
      const clip = this.#options.clips.get(voice) as Clip;
      this.#voices.set(user, clip);
      radio.mouth.voice = reciting(clip, radio);
    } else {
      this.#voices.delete(user);
      radio.mouth.voice = voice;
    }
  }

  /** The messages whose fate has become known since the last call. */
  takeMessages(): Message[] {
    const waiting = this.#unsettled.findIndex(({ settlesAtMs }) => settlesAtMs > this.stage.nowMs);
    const settled = this.#unsettled.splice(0, waiting < 0 ? this.#unsettled.length : waiting);
    return settled.slice(-MAX_LOGGED_MESSAGES).map(({ message }) => message);
  }

  state(messages: readonly Message[]): State {
    const { nowMs, medium, radios } = this.stage;
    const { loss, delayMs, jitterMs } = medium.network;
    return {
      type: "state",
      nowMs,
      radios: [...radios.keys()].map((name) => this.#radioState(name)),
      ...this.#history.recent(nowMs),
      messages,
      conditions: { lossPercent: Math.round(loss * 100), delayMs, jitterMs },
      scenarioEndsAtMs: this.#recording.endsAtMs,
      captureStartsAtMs: this.capture.startsAtMs,
    };
  }

  scenario(): string {
    const { title: name, fleet } = this.#options;
    const setting = { name, fleet, seed: SEED, network: this.#firstNetwork, voices: this.#voices };
    return scenarioText({ ...setting, ...this.#recording.upTo(this.stage.nowMs) });
  }

  #radioState(name: string): RadioState {
    const { shows, queuePosition, board, isPressed } = this.stage.radio(name);
    const { screen, light } = board;
    const inPrivate = screen?.badges.some((badge) => badge === "PRIVATE" || badge === "MONITOR");
    return {
      ...{ name, shows, queuePosition, light },
      screen: board.display && screen,
      group: inPrivate ? undefined : (screen?.title ?? this.#channels.get(name)),
      pressed: isPressed,
      inRange: !this.#outOfRange.has(name),
    };
  }
}

function setupOf({ title, fleet, clips, remote }: SessionOptions, { nodes }: Stage): Setup {
  const memberships = membershipsOf(fleet);
  const voices = [...clips.keys()];
  return {
    type: "setup",
    title,
    server: remote && `${remote.server.address}:${remote.server.port}`,
    rateHz: rateOf(fleet.codec),
    nodes,
    voices,
    spelling: spellingOf(remote?.fleet ?? fleet),
    users: nodes
      .filter(({ kind }) => kind === "handset" || kind === "lmr")
      .map((node, index) => ({
        ...node,
        groups: (memberships.get(node.name) ?? []).map(({ name }) => name),
        voice: voices[index % voices.length] as string,
        board: fleet.users.get(node.name)?.board,
      })),
    groups: [...fleet.groups.values()].map(({ name, mode, rules }) => ({
      name,
      summary: mode === "off-network" ? mode : OVERRIDE_WORDS[rules.override],
    })),
  };
}
