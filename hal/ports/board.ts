import type { Audio } from "./audio.js";
import type { Battery } from "./battery.js";
import type { Buttons } from "./buttons.js";
import type { Clock } from "./clock.js";
import type { Crypto } from "./crypto.js";
import type { Display } from "./display.js";
import type { Dsp } from "./dsp.js";
import type { FirmwareSlots } from "./firmware.js";
import type { Flash } from "./flash.js";
import type { Indicator } from "./indicator.js";
import type { Link } from "./link.js";
import type { Log } from "./log.js";
import type { Power } from "./power.js";
import type { Random } from "./random.js";
import type { Storage } from "./storage.js";

/** What any node needs to speak on the network: a handset, the server or the IWF. */
export interface NetworkPorts {
  readonly clock: Clock;
  readonly link: Link;
  readonly random: Random;
  readonly crypto: Crypto;
}

/** All that the firmware knows of the hardware. */
export interface Board extends NetworkPorts {
  readonly audio: Audio;
  readonly buttons: Buttons;
  readonly dsp: Dsp;
  readonly storage: Storage;
  readonly indicator?: Indicator;
  readonly display?: Display;
  /** On a board with no display, lets a simulator read the state. It changes nothing for the user. */
  readonly observer?: Display;
  readonly battery?: Battery;
  readonly power?: Power;
  readonly log?: Log;
  /** The settings partition. With this and `restart`, a handset takes updates over the air. */
  readonly flash?: Flash;
  readonly firmware?: FirmwareSlots;
  /** As a power cut would. It may return first. */
  restart?(): void;
}
