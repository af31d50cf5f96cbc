// What crosses the pipe between Node and XS. Each call is a JSON list of a name and its arguments.
// Bytes go as base64, and sockets, alarms, ciphers and buttons by a number or a name.
import type { Audio } from "../../../hal/ports/audio.js";
import type { Button, ButtonName } from "../../../hal/ports/buttons.js";
import type { Screen } from "../../../hal/ports/display.js";
import type { Light } from "../../../hal/ports/indicator.js";
import type { Endpoint } from "../../../hal/ports/link.js";
import type { PowerState } from "../../../hal/ports/power.js";
import type { Command } from "../../../src/command.js";
import type { Settings } from "../../../src/settings.js";

export type Base64 = string;

export const OPTIONAL_PARTS = [
  "indicator",
  "display",
  "observer",
  "battery",
  "power",
  "flash",
  "restart",
] as const;

export type OptionalPart = (typeof OPTIONAL_PARTS)[number];

type AudioFacts = Pick<Audio, "rateHz" | "fullDuplex" | "playbackDelayMs" | "queueMs" | "slackMs">;

export function factsOf(audio: Audio): AudioFacts {
  const { rateHz, fullDuplex, playbackDelayMs, queueMs, slackMs } = audio;
  return { rateHz, fullDuplex, playbackDelayMs, queueMs, slackMs };
}

/** The facts of a board that never change. */
export interface BoardFacts {
  readonly audio: AudioFacts;
  readonly buttons: readonly (readonly [ButtonName, Pick<Button, "pressedLevel" | "kind">])[];
  /** Those that it has, of the ports that a board may lack. */
  readonly parts: readonly OptionalPart[];
}

/** XS's repeatable count of work done since power-on. The ports' own glue is in neither figure. */
export interface Compute {
  readonly firmware: number;
  /** In the DSP port's TypeScript twin. On the device this work is C. */
  readonly dsp: number;
}

/** What the firmware asks of the board. JSON has no undefined and no infinity, so they are null. */
export interface HostCalls {
  setAlarm(id: number, atMs: number | null): void;
  address(): string | null;
  signalDbm(): number | null;
  lookUp(name: string): void;
  watchLink(id: number): void;
  open(id: number, port: number): void;
  send(id: number, bytes: Base64, to: Endpoint): void;
  join(id: number, address: string): void;
  close(id: number): void;
  random(): number;
  seal(key: Base64, nonce: Base64, bytes: Base64, clearLength: number, length: number): Base64;
  unseal(
    key: Base64,
    nonce: Base64,
    bytes: Base64,
    clearLength: number,
    length: number,
  ): Base64 | null;
  aesBlock(key: Base64, block: Base64): Base64;
  hmacSha256(key: Base64, message: Base64): Base64;
  md5(message: Base64): Base64;
  startCapture(): void;
  undeliveredSamples(): number;
  stopCapture(): void;
  startPlayback(): void;
  queue(block: Base64, count: number): void;
  queuedSamples(): number;
  stopPlayback(): void;
  underruns(): number;
  readButton(name: ButtonName): 0 | 1;
  watchButton(name: ButtonName, id: number): void;
  read(key: string): Base64 | null;
  write(key: string, bytes: Base64): boolean;
  light(light: Light): void;
  screen(screen: Screen): void;
  battery(): number | null;
  power(state: PowerState): void;
  readFlash(offset: number, length: number): Base64;
  flashText(offset: number, length: number): string;
  eraseFlash(offset: number): boolean;
  writeFlash(offset: number, bytes: Base64): boolean;
  restart(): void;
  log(line: string): void;
}

/** What the board tells the firmware. Each call also carries the time. */
export interface GuestCalls {
  powerOn(facts: BoardFacts, settings: Settings): void;
  perform(command: Command): void;
  /** An alarm rang, or a button or the link changed. */
  wake(id: number): void;
  datagram(id: number, bytes: Base64, address: string, port: number): void;
  lookedUp(address: string | null): void;
  captured(block: Base64, count: number): void;
  fill(blockLength: number, count: number): Base64;
  counters(): { readonly dropped: number; readonly compute: Compute };
}

/** Calls the other side's table by name. */
export type Caller<Calls extends Record<keyof Calls, (...args: never[]) => unknown>> = <
  Name extends keyof Calls,
>(
  name: Name,
  ...args: Parameters<Calls[Name]>
) => ReturnType<Calls[Name]>;

export type Answer = { readonly value?: unknown; readonly error?: string };

/** Runs one call from the other side. An exception goes back to be thrown there. */
export function answer<Calls>(calls: Calls, name: keyof Calls, args: readonly unknown[]): string {
  try {
    return JSON.stringify({ value: (calls[name] as (...args: unknown[]) => unknown)(...args) });
  } catch (error) {
    return JSON.stringify({ error: (error instanceof Error && error.stack) || String(error) });
  }
}

export function resultOf<Result>(text: string): Result {
  const { value, error } = JSON.parse(text) as Answer;
  if (error !== undefined) throw new Error(error);
  return value as Result;
}
