import { SAMPLE_RATE_HZ } from "./ports/audio.js";
import type { Board } from "./ports/board.js";
import { BUTTON_NAMES, type ButtonName } from "./ports/buttons.js";
import type { Alarm } from "./ports/clock.js";
import { UNITY_GAIN } from "./ports/dsp.js";

export const TONE_HZ = 1000;
const TONE_SAMPLES = SAMPLE_RATE_HZ / 2;
const TONE_GAIN = UNITY_GAIN / 4;
const BLOCK_MS = 10;
const BLOCK_SAMPLES = (BLOCK_MS * SAMPLE_RATE_HZ) / 1000;
const TAPE_SAMPLES = 2 * SAMPLE_RATE_HZ;
/** Longer than a contact bounces, so that a bounce does not wipe a recording. */
const SETTLE_MS = 20;
const COLOURS = Object.freeze({ "SELF-TEST": 0x1c2733, RECORD: 0xc21f1f, PLAY: 0x0b5cc4 });

/**
 * Brings a board up with no network and no fleet. It plays a tone at power-on and for each button
 * but PTT. It records while PTT is down and plays that back on release, which a half-duplex board
 * can do and which cannot howl.
 */
export class SelfTest {
  readonly #board: Board;
  readonly #reason: string;
  readonly #tape = new Int16Array(TAPE_SAMPLES);
  readonly #settled: Alarm;
  readonly #block = new Int16Array(BLOCK_SAMPLES);
  readonly #nextBlock: Alarm;
  #playing = { at: 0, length: 0, gain: 0 };
  #doing: keyof typeof COLOURS = "SELF-TEST";
  #recorded = 0;
  #down: readonly ButtonName[] = [];
  #level = "Hold PTT, speak";

  /** `reason` says why the board is not a handset. */
  constructor(board: Board, reason: string) {
    const { clock, buttons, link } = board;
    this.#board = board;
    this.#reason = reason;
    this.#settled = clock.alarm(() => this.#look());
    this.#nextBlock = clock.alarm(() => this.#topUp());
    for (const name of BUTTON_NAMES) {
      buttons[name]?.watch(() => this.#settled.set(clock.nowMs() + SETTLE_MS));
    }
    board.log?.write("boot: the self-test");
    board.log?.write(`settings: none. ${reason}: run keyup flash`);
    link.watch(() => {
      const address = link.address();
      board.log?.write(address === undefined ? "link: down" : `link: up as ${address}`);
      this.#show();
    });
    this.#playTone();
    this.#show();
  }

  #look(): void {
    const { buttons } = this.#board;
    const before = this.#down;
    this.#down = BUTTON_NAMES.filter((name) => {
      const button = buttons[name];
      return button !== undefined && button.read() === button.pressedLevel;
    });
    this.#board.log?.write(`buttons: ${this.#down.join(", ") || "none"}`);
    if (this.#down.includes("ptt")) {
      if (this.#doing !== "RECORD") this.#record();
    } else if (this.#doing === "RECORD") this.#playBack();
    else if (this.#down.length > before.length) this.#playTone();
    this.#show();
  }

  #record(): void {
    const { audio, dsp } = this.#board;
    this.#stop();
    this.#doing = "RECORD";
    this.#recorded = 0;
    this.#tape.fill(0);
    audio.startCapture((block, count) => {
      const taken = Math.min(count, TAPE_SAMPLES - this.#recorded);
      dsp.mix(block, 0, this.#tape, this.#recorded, taken, UNITY_GAIN, UNITY_GAIN);
      this.#recorded += taken;
    });
  }

  #playBack(): void {
    this.#stop();
    let peak = 0;
    for (let at = 0; at < this.#recorded; at++)
      peak = Math.max(peak, Math.abs(this.#tape[at] ?? 0));
    this.#level = peak === 0 ? "Mic silent" : `Mic peak ${Math.ceil((100 * peak) / 32768)}%`;
    this.#board.log?.write(`self-test: ${this.#level}`);
    this.#play(this.#recorded, UNITY_GAIN);
  }

  #playTone(): void {
    this.#stop();
    this.#board.dsp.tone(this.#tape, 0, TONE_SAMPLES, TONE_HZ, 0, TONE_SAMPLES, SAMPLE_RATE_HZ);
    this.#play(TONE_SAMPLES, TONE_GAIN);
  }

  #play(length: number, gain: number): void {
    this.#doing = "PLAY";
    this.#playing = { at: 0, length, gain };
    this.#board.audio.startPlayback((block, count) => this.#render(block, count));
    this.#topUp();
  }

  /** Keeps the port's queue full, so that drawing the screen leaves no gap. */
  #topUp(): void {
    const { audio, clock } = this.#board;
    const playing = this.#playing;
    if (playing.at - audio.queuedSamples() >= playing.length) {
      this.#stop();
      this.#show();
      return;
    }
    while (audio.queuedSamples() + BLOCK_SAMPLES <= (audio.queueMs * SAMPLE_RATE_HZ) / 1000) {
      this.#render(this.#block, BLOCK_SAMPLES);
      audio.queue(this.#block, BLOCK_SAMPLES);
    }
    this.#nextBlock.set(clock.nowMs() + BLOCK_MS);
  }

  #render(block: Int16Array, count: number): void {
    const { at, length, gain } = this.#playing;
    block.fill(0, 0, count);
    if (at < length) {
      this.#board.dsp.mix(this.#tape, at, block, 0, Math.min(count, length - at), gain, gain);
    }
    this.#playing.at += count;
  }

  #stop(): void {
    this.#nextBlock.set(Number.POSITIVE_INFINITY);
    this.#board.audio.stopCapture();
    this.#board.audio.stopPlayback();
    this.#doing = "SELF-TEST";
  }

  #show(): void {
    const { display, indicator, link, battery } = this.#board;
    const colour = COLOURS[this.#doing];
    const address = link.address();
    const down = this.#down.length > 0;
    indicator?.show({ colour: 0xffffff, blinkMs: down ? 0 : address ? 1000 : 150 });
    display?.show({
      shows: "no-service",
      colour,
      ink: 0xffffff,
      title: this.#reason,
      headline: this.#doing,
      lines: [this.#level, address ?? "No network"],
      badges: this.#down.map((name) => name.toUpperCase()),
      queuePosition: undefined,
      secondsLeft: undefined,
      link: address ? "direct" : "down",
      encrypted: false,
      batteryPercent: battery?.percent(),
      menu: undefined,
    });
  }
}
