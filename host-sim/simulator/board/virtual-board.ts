import { PortableDsp } from "../../../hal/dsp/portable-dsp.js";
import type { SampleRate } from "../../../hal/ports/audio.js";
import type { Battery } from "../../../hal/ports/battery.js";
import type { Board } from "../../../hal/ports/board.js";
import type { ButtonName, Buttons } from "../../../hal/ports/buttons.js";
import type { Clock } from "../../../hal/ports/clock.js";
import type { Crypto } from "../../../hal/ports/crypto.js";
import type { Display, Screen } from "../../../hal/ports/display.js";
import type { Indicator, Light } from "../../../hal/ports/indicator.js";
import type { Link } from "../../../hal/ports/link.js";
import type { Log } from "../../../hal/ports/log.js";
import type { Power, PowerState } from "../../../hal/ports/power.js";
import type { Random } from "../../../hal/ports/random.js";
import { type BoardModel, modelOf } from "../../fleet/board-models.js";
import type { MemoryFlash } from "../../sockets/memory-flash.js";
import { NODE_CRYPTO } from "../../sockets/node-crypto.js";
import { NodeClock } from "./node-clock.js";
import { NodeLink } from "./node-link.js";
import { Script } from "./script.js";
import { VirtualAudio } from "./virtual-audio.js";
import { VirtualButton } from "./virtual-button.js";
import { VirtualStorage } from "./virtual-storage.js";
import { virtualTouch } from "./virtual-touch.js";

export interface BoardOptions {
  /** The true clock, virtual or real. The board's own starts from 0. */
  readonly clock: Clock;
  readonly link: Link;
  readonly random: Random;
  readonly crypto?: Crypto;
  readonly fullDuplex?: boolean;
  /** Of the audio port, and so of the sound in the room. */
  readonly rateHz?: SampleRate;
  readonly storage?: VirtualStorage;
  readonly flash?: MemoryFlash;
  /** Called when the firmware asks for a restart. */
  readonly restart?: () => void;
  readonly model?: BoardModel;
  /** In place of the full one that a model with a gauge has. */
  readonly battery?: Battery;
  /** Whether PTT is already down at power-on. */
  readonly pttDown?: boolean;
}

/** A handset's hardware, from one power-on to the next power cut. */
export class VirtualBoard implements Board {
  readonly script: Script;
  readonly clock: NodeClock;
  readonly link: NodeLink;
  readonly random: Random;
  readonly crypto: Crypto;
  readonly dsp = new PortableDsp();
  readonly audio: VirtualAudio;
  readonly storage: VirtualStorage;
  readonly flash?: MemoryFlash;
  readonly restart?: () => void;
  /** What the user presses. On a touch screen, the firmware's `buttons` follow these. */
  readonly contacts: ReadonlyMap<ButtonName, VirtualButton>;
  readonly buttons: Buttons;
  readonly battery?: Battery;
  readonly display?: Display;
  readonly observer?: Display;
  readonly indicator?: Indicator;
  readonly power: Power = { set: (state) => this.#setPower(state) };
  readonly log: Log = { write: (line) => this.onLog?.(line) };

  /** On a board with no screen, what one would show. */
  screen: Screen | undefined;
  light: Light | undefined;
  powerState: PowerState = "awake";
  onPower: ((state: PowerState) => void) | undefined;
  onScreen: ((screen: Screen) => void) | undefined;
  onLog: ((line: string) => void) | undefined;
  onLight: ((light: Light) => void) | undefined;

  constructor({ clock, link, random, crypto, fullDuplex, storage, ...front }: BoardOptions) {
    const model = front.model ?? modelOf(undefined);
    const script = new Script(clock);
    this.script = script;
    this.clock = new NodeClock(clock, script);
    this.link = new NodeLink(link, script);
    this.random = random;
    this.crypto = crypto ?? NODE_CRYPTO;
    this.audio = new VirtualAudio(clock, fullDuplex, front.rateHz, script);
    this.storage = storage ?? new VirtualStorage();
    this.flash = front.flash;
    this.restart = front.restart;
    this.contacts = new Map(
      model.buttons.map((name) => [
        name,
        new VirtualButton(0, name === "ptt" ? model.pttKind : undefined, script),
      ]),
    );
    if (front.pttDown) this.contact("ptt").press();
    this.buttons = this.#buttonsOf(model);
    const display: Display = { show: (screen) => this.#show(screen) };
    if (model.screen) this.display = display;
    else this.observer = display;
    if (model.hasLight) this.indicator = { show: (light) => this.#light(light) };
    this.battery = front.battery ?? (model.hasBattery ? { percent: () => 100 } : undefined);
  }

  /** The contacts that are down. */
  get down(): ButtonName[] {
    return [...this.contacts].filter(([, contact]) => contact.isDown).map(([name]) => name);
  }

  contact(name: ButtonName): VirtualButton {
    const contact = this.contacts.get(name);
    if (contact === undefined) throw new Error(`This board has no ${name} button.`);
    return contact;
  }

  /** One crystal drives both the timers and the samples. */
  setDrift(ppm: number): void {
    this.clock.setDrift(ppm);
    this.audio.setDrift(ppm);
  }

  /** The firmware gets no warning, and is never called again. */
  powerOff(): void {
    this.clock.stop();
    this.link.stop();
    this.audio.powerOff();
    this.script.stop();
    for (const contact of this.contacts.values()) contact.unwatchAll();
  }

  #buttonsOf({ pttKind, screen }: BoardModel): Buttons {
    if (pttKind === "touch" && screen)
      return virtualTouch(screen.width, this.clock, () => this.down);
    return { ptt: this.contact("ptt"), ...Object.fromEntries(this.contacts) };
  }

  #setPower(state: PowerState): void {
    if (state === this.powerState) return;
    this.audio.catchUp();
    this.powerState = state;
    this.onPower?.(state);
  }

  #show(screen: Screen): void {
    this.screen = screen;
    this.onScreen?.(screen);
  }

  #light(light: Light): void {
    this.light = light;
    this.onLight?.(light);
  }
}
