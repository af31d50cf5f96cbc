import { isDeepStrictEqual } from "node:util";
import type { Clock } from "../../../hal/ports/clock.js";
import type { Endpoint, Link } from "../../../hal/ports/link.js";
import type { Command } from "../../../src/command.js";
import { URGENT_TYPES } from "../../../src/floor/rank.js";
import { Handset } from "../../../src/handset.js";
import type { Settings } from "../../../src/settings.js";
import { rateOf } from "../../../src/voice/rate.js";
import { SILENCE } from "../../files/sound/sound.js";
import type { Fleet, User } from "../../fleet/fleet.js";
import { settingsFor } from "../../fleet/handset-settings.js";
import { VirtualBoard } from "../../simulator/board/virtual-board.js";
import type { VirtualStorage } from "../../simulator/board/virtual-storage.js";
import { REAL_RANDOM } from "../../sockets/node-ports.js";
import { DeskLink } from "../desk-link.js";
import type { Visitor } from "../visitor.js";
import type { HandsetSetup, HandsetState } from "./protocol.js";

/** A page has no radio of its own, and so no part in off-network groups. */
const NO_RADIO: Link = {
  address: () => undefined,
  watch: () => {},
  open: () => ({ send: () => {}, join: () => {}, close: () => {} }),
};

export interface Surroundings {
  readonly clock: Clock;
  readonly server: Endpoint;
  readonly storage: VirtualStorage;
  /** Brings `clock` up to the present. */
  catchUp(): void;
}

/** The firmware of one user, on a virtual board whose button, microphone and loudspeaker are a page's. */
export class PageHandset {
  readonly setup: HandsetSetup;
  visitor: Visitor | undefined;
  readonly #server: Endpoint;
  readonly #settings: Settings;
  readonly #link: DeskLink;
  readonly #board: VirtualBoard;
  readonly #firmware: Handset;

  constructor(fleet: Fleet, user: User, { clock, server, storage, catchUp }: Surroundings) {
    const settings = onNetworkSettings(fleet, user, server);
    const rateHz = rateOf(fleet.codec);
    this.#server = server;
    this.#settings = settings;
    this.setup = {
      type: "setup",
      rateHz,
      groups: [...settings.groups].map(({ name }) => name),
      contacts: [...settings.contacts],
      mayDeclare: settings.self.mayDeclare ?? URGENT_TYPES,
    };
    const link = new DeskLink(user.name, server.address, NO_RADIO, {
      nowMs: () => clock.nowMs(),
      carry: ({ to }, arrive) => {
        if (to === user.name) catchUp();
        arrive();
      },
    });
    const fullDuplex = user.audio === "full-duplex";
    const board = new VirtualBoard({
      clock,
      link,
      random: REAL_RANDOM,
      rateHz,
      fullDuplex,
      storage,
    });
    board.audio.loudspeaker.onSound = (block, count) => this.visitor?.hear(block, count);
    board.audio.microphone.source = (block, count, atSample) =>
      (this.visitor?.microphone.source ?? SILENCE)(block, count, atSample);
    this.#link = link;
    this.#board = board;
    this.#firmware = new Handset(board, { ...settings, localPort: link.localPort });
  }

  get state(): HandsetState | undefined {
    const { screen } = this.#board;
    const isMicrophoneOpen = this.#board.audio.microphone.isOn;
    return screen && { type: "state", screen, isMicrophoneOpen };
  }

  /** Whether it could be switched off and on, and its user lose nothing. */
  get isAtRest(): boolean {
    const { shows, badges } = this.#board.screen ?? { shows: "no-service", badges: [] as string[] };
    return (shows === "idle" || shows === "no-service") && !badges.includes("PRIVATE");
  }

  hasSettingsOf(fleet: Fleet, user: User): boolean {
    return isDeepStrictEqual(this.#settings, onNetworkSettings(fleet, user, this.#server));
  }

  setPressed(down: boolean): void {
    const ptt = this.#board.contact("ptt");
    if (down !== ptt.isDown) ptt[down ? "press" : "release"]();
  }

  perform(command: Command): void {
    this.#firmware.perform(command);
  }

  powerOff(): void {
    this.#board.powerOff();
    this.#link.close();
  }
}

function onNetworkSettings(fleet: Fleet, user: User, server: Endpoint): Settings {
  const settings = settingsFor(fleet, user, server);
  return { ...settings, groups: [...settings.groups].filter(({ mode }) => mode === "on-network") };
}
