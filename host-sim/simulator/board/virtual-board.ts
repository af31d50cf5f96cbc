import { PortableDsp } from "../../../hal/dsp/portable-dsp.js";
import type { Battery } from "../../../hal/ports/battery.js";
import type { Board } from "../../../hal/ports/board.js";
import type { ButtonName } from "../../../hal/ports/buttons.js";
import type { Clock } from "../../../hal/ports/clock.js";
import type { Crypto } from "../../../hal/ports/crypto.js";
import type { Display, Screen } from "../../../hal/ports/display.js";
import type { Indicator, Light } from "../../../hal/ports/indicator.js";
import type { Link } from "../../../hal/ports/link.js";
import type { Log } from "../../../hal/ports/log.js";
import type { Random } from "../../../hal/ports/random.js";
import { NODE_CRYPTO } from "../../sockets/node-crypto.js";
import { NodeClock } from "./node-clock.js";
import { NodeLink } from "./node-link.js";
import { VirtualAudio } from "./virtual-audio.js";
import { VirtualButton } from "./virtual-button.js";
import { VirtualStorage } from "./virtual-storage.js";

export interface BoardOptions {
  /** The true clock, virtual or real. The board's own starts from 0. */
  readonly clock: Clock;
  readonly link: Link;
  readonly random: Random;
  readonly crypto?: Crypto;
  readonly fullDuplex?: boolean;
  readonly storage?: VirtualStorage;
}

/** A handset's hardware, from one power-on to the next power cut. */
export class VirtualBoard implements Board {
  readonly clock: NodeClock;
  readonly link: NodeLink;
  readonly random: Random;
  readonly crypto: Crypto;
  readonly dsp = new PortableDsp();
  readonly audio: VirtualAudio;
  readonly storage: VirtualStorage;
  readonly buttons: Readonly<Record<ButtonName, VirtualButton>> = {
    ptt: new VirtualButton(),
    menu: new VirtualButton(),
    up: new VirtualButton(),
    down: new VirtualButton(),
    cycle: new VirtualButton(),
  };
  readonly battery: Battery = { percent: () => 100 };
  readonly display: Display = {
    show: (screen) => {
      this.screen = screen;
      this.onScreen?.(screen);
    },
  };
  readonly indicator: Indicator = {
    show: (light) => {
      this.light = light;
      this.onLight?.(light);
    },
  };
  readonly log: Log = { write: (line) => this.onLog?.(line) };

  screen: Screen | undefined;
  light: Light | undefined;
  onScreen: ((screen: Screen) => void) | undefined;
  onLog: ((line: string) => void) | undefined;
  onLight: ((light: Light) => void) | undefined;

  constructor({ clock, link, random, crypto, fullDuplex, storage }: BoardOptions) {
    this.clock = new NodeClock(clock);
    this.link = new NodeLink(link);
    this.random = random;
    this.crypto = crypto ?? NODE_CRYPTO;
    this.audio = new VirtualAudio(clock, fullDuplex);
    this.storage = storage ?? new VirtualStorage();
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
    this.audio.stopCapture();
    this.audio.stopPlayback();
    for (const button of Object.values(this.buttons)) button.unwatchAll();
  }
}
