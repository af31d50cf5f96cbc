// Builds the firmware for the SDK's Linux simulator, and works it through hal/mcsim/probe.ts.
import { execFile, spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { APP, stage } from "../../host-sim/device/stage.js";
import { findSdk, isOnPath } from "../../host-sim/device/toolchain.js";
import { PACKAGE_ROOT } from "../../host-sim/files/package-root.js";

const run = promisify(execFile);

export const SDK = findSdk().found;
const NEEDS = ["mcsim", "Xvfb", "dbus-run-session", "xdotool", "import"];

/** What is missing for a run in mcsim, if anything. */
export function mcsimLacks() {
  if (!SDK) return "the Moddable SDK";
  const lacking = NEEDS.filter((name) => !isOnPath(name, SDK.env));
  return lacking.join(" and ") || undefined;
}

/** Returns the library that mcsim loads. XS itself is compiled once and kept. */
export async function buildForMcsim(folder, additions) {
  const manifest = stage(folder, additions);
  const engine = join(PACKAGE_ROOT, "node_modules/.cache/keyup", `xs-${SDK.version}`);
  const makefile = join(folder, "tmp/lin/mc/release", APP, "makefile");
  await run("mcconfig", ["-p", "lin", "-o", folder, manifest], { env: SDK.env });
  mkdirSync(engine, { recursive: true });
  await run("make", ["-j2", "-f", makefile, `LIB_DIR=${engine}`, "build"], { env: SDK.env });
  return join(folder, "bin/lin/mc/release", APP, "mc.so");
}

/**
 * Runs `modules.script` in XS, with the firmware's modules and C at hand. Its default export gets
 * `config.input`, and what it returns comes back as JSON.
 */
export async function evaluateInMcsim(folder, modules, input) {
  const main = join(folder, "evaluate.js");
  writeFileSync(
    main,
    `import config from "mc/config"; import { say } from "hal/mcsim/probe"; import run from "script";
    export default () => {
      try { say(JSON.stringify({ result: run(config.input) })); }
      catch (error) { say(JSON.stringify({ crash: error.stack })); }
    };`,
  );
  const library = await buildForMcsim(folder, {
    modules: { ...modules, evaluate: main },
    creation: { main: "evaluate", chunk: { initial: 2 ** 21 }, heap: { initial: 2 ** 16 } },
    config: { input },
  });
  const mcsim = await Mcsim.start(folder, library);
  try {
    await mcsim.until("the result", () => mcsim.result !== undefined, 120000);
    return mcsim.result;
  } finally {
    mcsim.close();
  }
}

/** Where mcsim 8.2.3 draws each screen in a window of this size. */
const WINDOW = ["1000", "700"];
const SIZES = {
  large: { device: "m5stack", crop: "320x240+500+238" },
  small: { device: "m5atom_s3", crop: "128x128+596+297" },
};

export class Mcsim extends EventEmitter {
  screen;
  result;
  /** The latest measurement, and all of them with their times. */
  heap;
  heaps = [];
  audibleBlocks = 0;
  #size;
  #display;
  #xvfb;
  #child;
  #failure;

  static async start(folder, library, size = "large") {
    const mcsim = new Mcsim();
    await mcsim.#start(folder, library, SIZES[size]);
    return mcsim;
  }

  async #start(folder, library, size) {
    // mcsim chooses the device that it draws by the library's path.
    const home = join(folder, size.device, "debug", APP);
    mkdirSync(join(home, ".config"), { recursive: true });
    copyFileSync(library, join(home, "mc.so"));
    this.#size = size;
    this.#xvfb = spawn(
      "Xvfb",
      ["-displayfd", "1", "-screen", "0", "1000x800x24", "-nolisten", "tcp"],
      {
        stdio: ["ignore", "pipe", "ignore"],
      },
    );
    this.#display = `:${String((await once(this.#xvfb.stdout, "data"))[0]).trim()}`;
    const args = [
      "--",
      join(SDK.tools, "mcsim"),
      join(SDK.root, "build/simulators"),
      join(home, "mc.so"),
    ];
    this.#child = spawn("dbus-run-session", args, {
      env: { PATH: SDK.env.PATH, HOME: home, DISPLAY: this.#display, NO_AT_BRIDGE: "1" },
      stdio: ["pipe", "pipe", "ignore"],
      detached: true,
    });
    this.#child.stdin.on("error", () => {});
    this.#child.on("exit", (status, signal) => this.#fail(`mcsim ended with ${status ?? signal}`));
    createInterface(this.#child.stdout).on("line", (line) => this.#take(line));
  }

  #take(line) {
    if (!line.startsWith("{")) return;
    const news = JSON.parse(line);
    if (news.crash) this.#fail(`The firmware crashed: ${news.crash}`);
    if (news.result) this.result = news.result;
    if (news.screen) this.screen = news.screen;
    if (news.heap) {
      this.heap = news.heap;
      this.heaps.push({ ...news.heap, atMs: performance.now() });
      this.audibleBlocks = news.audibleBlocks;
    }
    this.emit("news", news);
  }

  #fail(why) {
    this.#failure ??= why;
    this.emit("news", {});
  }

  /** `down` or `up` for the button; `touch X Y` or `lift` for the screen. */
  finger(line) {
    this.#child.stdin.write(`${line}\n`);
  }

  async until(what, holds, limitMs = 30000) {
    const signal = AbortSignal.timeout(limitMs);
    while (this.#failure === undefined && !holds()) {
      await once(this, "news", { signal }).catch(() => {
        // XS stops without a word when its stack overflows.
        const silent = performance.now() - (this.heaps.at(-1)?.atMs ?? 0) > limitMs / 2;
        if (silent) throw new Error(`The firmware had stopped before ${what}.`);
        throw new Error(`Waited for ${what}; the screen is ${JSON.stringify(this.screen)}`);
      });
    }
    if (this.#failure !== undefined) throw new Error(this.#failure);
  }

  shows(shows) {
    return this.until(shows, () => this.screen?.shows === shows);
  }

  /** The handset's screen, in one of ImageMagick's formats such as `rgb` or `png`. */
  async photograph(format) {
    const options = { env: { ...process.env, DISPLAY: this.#display }, encoding: "buffer" };
    // mcsim draws no screen until the whole device fits its window.
    const window = ["search", "--onlyvisible", "--class", "mcsim"];
    await run("xdotool", [...window, "windowsize", "%@", ...WINDOW], options);
    await sleep(500);
    const crop = ["-crop", this.#size.crop, "+repage", "-depth", "8"];
    return (await run("import", ["-window", "root", ...crop, `${format}:-`], options)).stdout;
  }

  close() {
    this.#failure ??= "mcsim was closed";
    try {
      process.kill(-this.#child.pid);
    } catch {
      // It has ended already.
    }
    this.#xvfb.kill();
  }
}
