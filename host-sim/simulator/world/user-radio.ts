import type { SampleRate } from "../../../hal/ports/audio.js";
import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import type { Crypto } from "../../../hal/ports/crypto.js";
import type { Shows } from "../../../hal/ports/display.js";
import type { Link } from "../../../hal/ports/link.js";
import type { Random } from "../../../hal/ports/random.js";
import type { Provisioning } from "../../../hal/provisioning.js";
import type { Command } from "../../../src/command.js";
import type { Clip, SoundSource } from "../../files/sound/sound.js";
import { hasGauge, modelOf } from "../../fleet/board-models.js";
import type { User } from "../../fleet/fleet.js";
import { BETWEEN_PUSHES_MS, gesturesOf, type Push, TAP_MS } from "../board/gestures.js";
import { VirtualBoard } from "../board/virtual-board.js";
import { VirtualSettings } from "../board/virtual-settings.js";
import { VirtualStorage } from "../board/virtual-storage.js";
import type { ButtonAction } from "../scenario/scenario.js";
import type { Firmware } from "./engine.js";
import { Mouth } from "./mouth.js";
import type { RadioObserver } from "./world-observer.js";

/** A script that stops for this long trips the board's watchdog. */
const WATCHDOG_MS = 5000;

export interface RadioOptions {
  readonly user: User;
  /** The true clock and the link, virtual or real. */
  readonly clock: Clock;
  readonly link: Link;
  readonly crypto?: Crypto;
  /** Of the board's audio, and of `voice`. 8 kHz if left out. */
  readonly rateHz?: SampleRate;
  readonly voice: SoundSource;
  readonly observers: readonly RadioObserver[];
  /** Tells the link that its radio has begun or ceased to sleep. */
  setDozing?(isDozing: boolean): void;
  /** Called at each power-on, with how many came before it. */
  random(powerOns: number): Random;
  /** What a handset is flashed with. `powerOn` gets these, or what has since come over the air. */
  readonly provisioning?: Provisioning;
  powerOn(board: VirtualBoard, provisioning: Provisioning): Firmware;
}

/** A user and the handset or LMR radio in their hand, across its restarts. */
export class UserRadio {
  readonly user: User;
  readonly mouth: Mouth;
  /** It stays as it is set: the simulator drains no battery. */
  batteryPercent = 100;
  readonly #options: RadioOptions;
  readonly #storage = new VirtualStorage();
  readonly #channelStates = new Map<string, [Shows, queuePosition: number | undefined]>();
  readonly #settings: VirtualSettings;
  readonly #watchdog: Alarm;
  /** The firmware asks for a restart from inside a turn, which must end first. */
  readonly #restarter: Alarm;
  /** The button that a tap or a gesture has down. A restart makes the user let go of it. */
  #pushed: Push[0] | undefined;
  #powerOns = 0;
  #driftPpm = 0;
  #shows: Shows | undefined;
  #queuePosition: number | undefined;
  #board: VirtualBoard;
  #firmware: Firmware;

  constructor(options: RadioOptions) {
    this.user = options.user;
    this.mouth = new Mouth(options.voice, options.rateHz ?? 8000);
    this.#options = options;
    this.#watchdog = options.clock.alarm(() => {
      if (this.#board.script.isFrozen) this.restart();
    });
    this.#settings = new VirtualSettings(options.provisioning ?? {});
    this.#restarter = options.clock.alarm(() => this.restart());
    this.#board = this.#newBoard(false);
    this.#firmware = options.powerOn(this.#board, this.#settings.powerOn());
  }

  get board(): VirtualBoard {
    return this.#board;
  }

  get firmware(): Firmware {
    return this.#firmware;
  }

  get shows(): Shows {
    return this.#shows ?? "no-service";
  }

  get queuePosition(): number | undefined {
    return this.#queuePosition;
  }

  get isPressed(): boolean {
    return this.#board.contact("ptt").isDown;
  }

  press(say?: Clip): void {
    if (this.isPressed && say === undefined) return;
    this.mouth.press(this.#options.clock.nowMs(), say);
    this.#board.contact("ptt").press();
  }

  release(): void {
    this.mouth.release(this.#options.clock.nowMs());
    this.#board.contact("ptt").release();
  }

  work(action: ButtonAction): void {
    if (action.do === "gesture") {
      const model = modelOf(this.user.board);
      const pushes = gesturesOf(model)[action.gesture];
      if (pushes === undefined)
        throw new Error(`The ${model.title} has no ${action.gesture} gesture.`);
      this.#push(pushes);
    } else if (action.do === "tap") this.#push([[action.button, TAP_MS]]);
    else this.#board.contact(action.button)[action.do === "hold" ? "press" : "release"]();
  }

  perform(command: Command): void {
    this.#board.script.run(() => {
      this.#firmware.perform(command);
      this.#showChannel();
    });
  }

  freeze(forMs: number): void {
    const { script } = this.#board;
    if (!script.isFrozen) this.#watchdog.set(this.#options.clock.nowMs() + WATCHDOG_MS);
    script.freeze(forMs);
  }

  setDrift(ppm: number): void {
    this.#driftPpm = ppm;
    this.#board.setDrift(ppm);
  }

  /** Only flash survives, and the thumb on the button. */
  restart(): void {
    this.powerOff();
    this.#board.power.set("awake");
    this.#board = this.#newBoard(this.isPressed && this.#pushed !== "ptt");
    this.#pushed = undefined;
    this.#firmware = this.#options.powerOn(this.#board, this.#settings.powerOn());
    this.#showChannel();
  }

  powerOff(): void {
    this.#watchdog.set(Infinity);
    this.#restarter.set(Infinity);
    this.#board.powerOff();
    this.#firmware.close?.();
  }

  /** An LMR radio has no screen, so the IWF's view of it, in the group it is tuned to, stands in. */
  setChannelState(group: string, shows: Shows, queuePosition: number | undefined): void {
    this.#channelStates.set(group, [shows, queuePosition]);
    this.#showChannel();
  }

  setState(shows: Shows, queuePosition: number | undefined): void {
    this.#queuePosition = queuePosition;
    if (shows === this.#shows) return;
    this.#shows = shows;
    const { observers, clock } = this.#options;
    for (const observer of observers) observer.shows?.(this.user.name, shows, clock.nowMs());
  }

  #push([first, ...rest]: readonly Push[]): void {
    if (first === undefined) return;
    const [{ clock }, board] = [this.#options, this.#board];
    const after = (ms: number, act: () => void): void =>
      clock.alarm(() => board === this.#board && act()).set(clock.nowMs() + ms);
    const contact = board.contact(first[0]);
    contact.press();
    this.#pushed = first[0];
    after(first[1], () => {
      this.#pushed = undefined;
      contact.release();
      if (rest.length > 0) after(BETWEEN_PUSHES_MS, () => this.#push(rest));
    });
  }

  #showChannel(): void {
    const { channel } = this.#firmware;
    if (channel === undefined) return;
    this.setState(...(this.#channelStates.get(channel) ?? ["idle", undefined]));
  }

  #newBoard(pttDown: boolean): VirtualBoard {
    const { user, clock, link, crypto, observers, rateHz } = this.#options;
    const random = this.#options.random(this.#powerOns++);
    const fullDuplex = user.audio === "full-duplex";
    const storage = this.#storage;
    const battery = hasGauge(user) ? { percent: () => this.batteryPercent } : undefined;
    const front = { model: modelOf(user.board), battery, pttDown, rateHz };
    const updates = { flash: this.#settings.flash, restart: () => this.#restarter.set(0) };
    const board = new VirtualBoard({
      ...front,
      ...updates,
      clock,
      link,
      random,
      crypto,
      fullDuplex,
      storage,
    });
    const { microphone, loudspeaker } = board.audio;
    board.setDrift(this.#driftPpm);
    board.onScreen = (screen) => {
      this.setState(screen.shows, screen.queuePosition);
      for (const observer of observers) observer.screen?.(user.name, screen, clock.nowMs());
    };
    board.onLight = (light) => {
      for (const observer of observers) observer.light?.(user.name, light, clock.nowMs());
    };
    board.onPower = (state) => {
      this.#options.setDozing?.(state === "dozing");
      for (const observer of observers) observer.power?.(user.name, state, clock.nowMs());
    };
    board.onLog = (line) => {
      for (const observer of observers) observer.logLine?.(user.name, line, clock.nowMs());
    };
    microphone.source = (block, count, atSample) =>
      this.mouth.speak(block, count, atSample, microphone.startSample);
    microphone.onSound = (block, count, atSample) => {
      for (const observer of observers) observer.microphone?.(user.name, block, count, atSample);
    };
    loudspeaker.onSound = (block, count, atSample) => {
      // The amplifier is off.
      if (board.powerState !== "awake") return;
      for (const observer of observers) observer.loudspeaker?.(user.name, block, count, atSample);
    };
    return board;
  }
}
