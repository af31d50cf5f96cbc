// The light of each state. A light that is on for most of the time means an open microphone.
import type { Light, Signal } from "../../hal/ports/indicator.js";
import { isInPrivate, othersUrgency, type Status, showsOf } from "./status.js";

const RED = 0xff0000;
const ORANGE = 0xff4000;
const YELLOW = 0xffc000;
const GREEN = 0x00ff00;
const CYAN = 0x00ffff;
const BLUE = 0x0000ff;
const VIOLET = 0xc000ff;
const WHITE = 0xffffff;

const SHORT_MS = 120;
const LONG_MS = 600;
/** Between the flashes of one group, and between groups. */
const GAP_MS = 220;
const PAUSE_MS = 1000;
/** More flashes than this cannot be counted at a glance. */
const MAX_PLACES = 5;

export const LIGHTS: Readonly<Record<Signal, Light>> = Object.freeze({
  idle: light("idle", 0, []),
  "no-service": light("no-service", RED, [SHORT_MS, 2000]),
  listening: light("listening", BLUE, [500, 500]),
  requesting: light("requesting", WHITE, [40, 360]),
  queued: light("queued", YELLOW, flashes("-")),
  talking: light("talking", GREEN, []),
  "time-warning": light("time-warning", GREEN, [SHORT_MS, SHORT_MS]),
  "talking-overridden": light("talking-overridden", ORANGE, [
    SHORT_MS,
    SHORT_MS,
    PAUSE_MS,
    SHORT_MS,
  ]),
  denied: light("denied", RED, flashes("..")),
  overridden: light("overridden", VIOLET, flashes("...")),
  "timed-out": light("timed-out", ORANGE, flashes("--")),
  "low-battery": light("low-battery", ORANGE, flashes("....")),
  "private-call": light("private-call", CYAN, flashes(".-")),
  "own-emergency": light("own-emergency", RED, flashes("...---...")),
  "others-emergency": light("others-emergency", RED, flashes("..-")),
});

/** By place in the queue, from 1: the long flash, then a short one for each place. */
const QUEUED: readonly Light[] = Object.freeze(
  Array.from({ length: MAX_PLACES }, (_, ahead) =>
    light("queued", YELLOW, flashes(`-${".".repeat(ahead + 1)}`)),
  ),
);

/** What has become of a press comes first, since the user is waiting to see it. */
export function lightOf(status: Status, isBatteryLow = false): Light {
  const { request } = status;
  if (request.state === "talking" && request.warned) return LIGHTS["time-warning"];
  if (request.state === "queued") {
    return QUEUED[Math.min(request.position ?? 0, MAX_PLACES) - 1] ?? LIGHTS.queued;
  }
  const shows = showsOf(status);
  if (shows !== "idle" && shows !== "listening") return LIGHTS[shows];
  if (status.callType !== "normal" && !status.isOverruled) return LIGHTS["own-emergency"];
  if (othersUrgency(status)) return LIGHTS["others-emergency"];
  if (isInPrivate(status)) return LIGHTS["private-call"];
  return LIGHTS[shows === "idle" && isBatteryLow ? "low-battery" : shows];
}

function light(signal: Signal, colour: number, pattern: number[]): Light {
  return Object.freeze({
    signal,
    colour,
    pattern: Object.freeze(pattern),
    blinkMs: pattern[0] ?? 0,
  });
}

/** A group of flashes, written with `.` for a short one and `-` for a long one. */
function flashes(marks: string): number[] {
  return [...marks].flatMap((mark, index) => [
    mark === "." ? SHORT_MS : LONG_MS,
    index === marks.length - 1 ? PAUSE_MS : GAP_MS,
  ]);
}
