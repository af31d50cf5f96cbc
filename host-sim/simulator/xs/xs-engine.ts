import { join } from "node:path";
import { buildSync } from "esbuild";
import type { Board } from "../../../hal/ports/board.js";
import type { ButtonName } from "../../../hal/ports/buttons.js";
import type { Command } from "../../../src/command.js";
import type { Settings } from "../../../src/settings.js";
import { PACKAGE_ROOT } from "../../files/package-root.js";
import type { Engine, Firmware } from "../world/engine.js";
import { hostCalls } from "./host-calls.js";
import { installedEngine } from "./install.js";
import {
  answer,
  type Caller,
  type Compute,
  factsOf,
  type GuestCalls,
  OPTIONAL_PARTS,
  resultOf,
} from "./protocol.js";
import { Worker } from "./worker.js";

/** Runs each handset's firmware in an XS process of its own. The board stays in Node. */
export class XsEngine implements Engine {
  readonly name = "xs";
  readonly #program = installedEngine();
  readonly #script = bundle();
  readonly #latest = new Map<string, XsFirmware>();

  powerOn(board: Board, settings: Settings): Firmware {
    const firmware = new XsFirmware(this.#program, this.#script, board, settings);
    this.#latest.set(settings.name, firmware);
    return firmware;
  }

  /** The work of a user's handset since it last powered on. Ask between steps, or after the run. */
  computeOf(user: string): Compute {
    const firmware = this.#latest.get(user);
    if (firmware === undefined) throw new Error(`No handset of ${user} has run in XS.`);
    return firmware.counters.compute;
  }
}

class XsFirmware implements Firmware {
  readonly #worker: Worker;
  readonly #guest: Caller<GuestCalls>;
  /** Kept when the process ends. */
  #lastCounters: ReturnType<GuestCalls["counters"]> | undefined;

  constructor(program: string, script: string, board: Board, settings: Settings) {
    this.#guest = (name, ...args) =>
      resultOf(this.#worker.command(JSON.stringify([board.clock.nowMs(), name, args])));
    const calls = hostCalls(board, this.#guest);
    this.#worker = new Worker(program, (query) => {
      const [name, args] = JSON.parse(query);
      return answer(calls, name, args);
    });
    this.#worker.evaluate(script);
    const buttons = Object.entries(board.buttons).map(
      ([name, { pressedLevel, kind }]) => [name as ButtonName, { pressedLevel, kind }] as const,
    );
    const parts = OPTIONAL_PARTS.filter((part) => board[part] !== undefined);
    this.#guest("powerOn", { audio: factsOf(board.audio), buttons, parts }, settings);
  }

  get counters(): ReturnType<GuestCalls["counters"]> {
    return this.#lastCounters ?? this.#guest("counters");
  }

  get dropped(): number {
    return this.counters.dropped;
  }

  perform(command: Command): void {
    this.#guest("perform", command);
  }

  close(): void {
    if (this.#lastCounters !== undefined) return;
    try {
      this.#lastCounters = this.counters;
    } finally {
      this.#worker.close();
    }
  }
}

/** The engine takes one script, not modules. Nothing in it is rewritten for an older language. */
function bundle(): string {
  const { outputFiles } = buildSync({
    entryPoints: [join(PACKAGE_ROOT, "host-sim/simulator/xs/guest/main.ts")],
    bundle: true,
    write: false,
    format: "iife",
    platform: "neutral",
    target: "es2022",
    banner: { js: '"use strict";' },
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: true } },
  });
  return outputFiles.map(({ text }) => text).join("");
}
