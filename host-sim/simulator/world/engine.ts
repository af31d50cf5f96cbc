import type { Board } from "../../../hal/ports/board.js";
import type { Command } from "../../../src/command.js";
import { Handset } from "../../../src/handset.js";
import type { Settings } from "../../../src/settings.js";

/** One handset's running firmware. */
export interface Firmware {
  readonly dropped: number;
  /** The group that an LMR radio is tuned to. A handset's screen says this. */
  readonly channel?: string;
  perform(command: Command): void;
  /** Frees what the engine holds for it, once the board is off. */
  close?(): void;
}

/** A JavaScript engine that can run the firmware. */
export interface Engine {
  readonly name: "node" | "xs";
  powerOn(board: Board, settings: Settings): Firmware;
}

export const NODE_ENGINE: Engine = {
  name: "node",
  powerOn: (board, settings) => new Handset(board, settings),
};
