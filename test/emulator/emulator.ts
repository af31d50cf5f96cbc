// The test board in QEMU: its flash, power, log, buttons and sound.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { modelOf } from "../../host-sim/fleet/board-models.js";
import { BETWEEN_PUSHES_MS, gesturesOf } from "../../host-sim/simulator/board/gestures.js";
import { Scheduler } from "../../host-sim/simulator/world/scheduler.js";
import { until } from "../support/real-sockets.js";
import { sine } from "../support/signals.js";
import { cableOn, serialPipes } from "./cable.js";
import { Ear, PATIENCE_MS } from "./ear.js";
import { MAC, Network } from "./network.js";
import { QEMU } from "./tools.js";

const FLASH_BYTES = 4 << 20;
/** The clock then moves by 2² ns for each instruction, and with real time only while the chip is idle. */
const COUNTING = ["-icount", "shift=2,sleep=on"];
/** Otherwise the clock is the desktop's, and a busy desktop would trip the watchdog. */
const NO_WATCHDOG = ["-global", "driver=timer.esp32.timg,property=wdt_disable,value=true"];
const INSTRUCTIONS_PER_US = 250;
const PERIOD_MS = 5;
const GESTURE_MS = 5000;
const GESTURE_TRIES = 5;
const BUTTONS = ["ptt", "up", "down", "cycle"];
const SCRIPT_FAULTS = ["exception", "full heap", "full stack", "hang", "stall"];

export class Emulator {
  /** The lines of the serial console, over all its starts. */
  log = [];
  ear = new Ear();
  /** The board's time. What runs on it keeps pace with the board, however busy the desktop is. */
  clock = new Scheduler();
  network = new Network();
  flashPath;
  #folder;
  #timing;
  #qemu;
  #ports = [];
  #send;
  #starts = 0;
  #period = 0;
  #down = 0;
  #logPlace = 0;
  #voice;
  #reading;

  /** `flash` is a whole image. Nothing runs until `powerOn`. Counting makes each start slow. */
  constructor(folder, flash, { countsInstructions = false, watchdog = false } = {}) {
    this.#timing = countsInstructions ? COUNTING : watchdog ? [] : NO_WATCHDOG;
    this.#folder = folder;
    this.flashPath = join(folder, "flash.bin");
    writeFileSync(this.flashPath, Buffer.alloc(FLASH_BYTES, 0xff).fill(flash, 0, flash.length));
    writeFileSync(join(folder, "efuse.bin"), efuses());
  }

  async powerOn() {
    const start = this.#starts++;
    const [log, cable] = ["log", "cable"].map((name) =>
      serialPipes(join(this.#folder, name + start)),
    );
    let unfinished = "";
    const print = (bytes) => {
      const lines = `${unfinished}${bytes}`.split(/[\r\n]+/);
      unfinished = lines.pop();
      this.log.push(...lines.filter(Boolean));
    };
    log.onData(print);
    this.#ports = [log, cable];
    this.#send = cableOn(cable, (letter, bytes) => this.#take(letter, bytes));
    const args = [
      ...["-M", "esp32-picsimlab", "-m", "2M", "-display", "none", "-monitor", "none"],
      ...["-drive", "file=flash.bin,if=mtd,format=raw"],
      ...["-drive", "file=efuse.bin,if=none,format=raw,id=efuse"],
      ...["-global", "driver=nvram.esp32.efuse,property=drive,value=efuse"],
      ...[...this.#timing, ...log.args, ...cable.args, ...(await this.network.plugIn())],
    ];
    this.#qemu = spawn(QEMU, args, { cwd: this.#folder, stdio: ["ignore", "ignore", "pipe"] });
    this.#qemu.stderr.on("data", print);
  }

  /** With no warning. The flash stays as it is at that moment. */
  async cutPower() {
    if (this.#qemu?.kill("SIGKILL")) await once(this.#qemu, "close");
    for (const port of this.#ports.splice(0)) port.close();
    this.network.unplug();
  }

  /** Waits for a line after the last one that was waited for, and returns it. */
  async logs(pattern) {
    const found = () => {
      const at = this.log.findIndex((line, at) => at >= this.#logPlace && pattern.test(line));
      if (at >= 0) this.#logPlace = at + 1;
      return this.log[at];
    };
    return until(found, PATIENCE_MS).catch(() => {
      throw new Error(`The log has no ${pattern}.`);
    });
  }

  /** Sends bytes to the serial console. */
  type(bytes) {
    this.#ports[0].write(bytes);
  }

  press(button = "ptt") {
    this.#down |= 1 << BUTTONS.indexOf(button);
    this.#send("O", [this.#down]);
  }

  release(button = "ptt") {
    this.#down &= ~(1 << BUTTONS.indexOf(button));
    this.#send("O", [this.#down]);
  }

  /** One of the plain board's, such as "next-group". */
  gesture(name) {
    for (const [button, forMs] of gesturesOf(modelOf("esp32s3"))[name]) {
      this.press(button);
      this.#delay(forMs);
      this.release(button);
      this.#delay(BETWEEN_PUSHES_MS);
    }
  }

  /** A busy desktop can stretch a tap until the gesture means nothing, and it is then made again. */
  async nextGroup(name) {
    const from = this.log.length;
    const isThere = (line) => line.includes("service: ") && line.endsWith(` in ${name}`);
    const hasMoved = () => this.log.slice(from).some(isThere);
    for (let tries = 0; !hasMoved(); tries++) {
      if (tries === GESTURE_TRIES) throw new Error(`It did not move to ${name}.`);
      this.gesture("next-group");
      const endMs = this.clock.nowMs() + GESTURE_MS;
      await until(() => hasMoved() || this.clock.nowMs() >= endMs, PATIENCE_MS);
    }
  }

  /** From now on the microphone hears this over and over: a tone in Hz, or up to 8,000 samples. */
  say(voice) {
    this.#voice = voice;
    if (this.#period === 0) return;
    const { rateHz } = this.ear;
    const samples = Int16Array.from(
      typeof voice === "number" ? Array(rateHz / 50).keys() : voice,
      typeof voice === "number" ? sine(voice, 8000, rateHz) : undefined,
    );
    this.#send("E");
    this.#send("T", Buffer.from(samples.buffer));
  }

  hears(hz, forMs) {
    return this.ear.hears(hz, forMs);
  }

  /** Lets this much of the board's time go by. */
  async waits(ms) {
    const endMs = this.clock.nowMs() + ms;
    await until(() => this.clock.nowMs() >= endMs, PATIENCE_MS);
  }

  /** QEMU's access point cannot be turned off, so the driver is made to leave, and gets no address. */
  loseWifi() {
    this.network.isUp = false;
    this.#send("W");
  }

  restoreWifi() {
    this.network.isUp = true;
  }

  /** While this is on, nothing as large as a packet can be allocated outside the XS heap. */
  hoardMemory(on) {
    this.#send("H", [Number(on)]);
  }

  /** "panic", or one of `SCRIPT_FAULTS`. A stall lasts a second, and the others end in a restart. */
  commit(fault) {
    if (fault === "panic") this.#send("P");
    else this.#send("O", [((SCRIPT_FAULTS.indexOf(fault) + 1) << 4) | this.#down]);
  }

  /** See keyup-meter.h. Work is in instructions, if they are being counted. */
  async measure() {
    this.#reading = undefined;
    this.#send("M");
    return until(() => this.#reading, PATIENCE_MS);
  }

  #delay(ms) {
    for (let left = ms; left > 0; left -= 1000) this.#send("D", [Math.min(left, 1000) / PERIOD_MS]);
  }

  #take(letter, bytes) {
    if (letter === "B") {
      this.#period = bytes[0];
      this.#down = 0;
      this.ear.rateHz = (1000 * this.#period) / PERIOD_MS;
      if (this.#voice) this.say(this.#voice);
    } else if (letter === "S") {
      const period = new Int16Array(this.#period);
      Buffer.from(period.buffer).set(bytes);
      this.ear.add(period);
      this.clock.advance(PERIOD_MS);
    } else {
      const [script, all, longestTurn] = [0, 4, 8].map(
        (at) => INSTRUCTIONS_PER_US * bytes.readUInt32LE(at),
      );
      const [peakHeap, heap, leastStack] = [12, 16, 20].map((at) => bytes.readUInt32LE(at));
      const leastStackTask = bytes.toString("latin1", 24).split("\0")[0];
      const counts = { script, all, longestTurn, peakHeap, heap, leastStack, leastStackTask };
      this.#reading = { ...counts, atMs: this.clock.nowMs() };
    }
  }
}

/** Blank but for the MAC address, which is stored backwards and followed by its CRC-8. */
function efuses() {
  let crc = 0;
  for (const byte of MAC) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0x8c : 0);
  }
  const bytes = Buffer.alloc(124);
  bytes.set([...MAC.toReversed(), crc], 4);
  return bytes;
}
