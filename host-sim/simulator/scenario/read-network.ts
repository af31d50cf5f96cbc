import type { Entry } from "../../files/yaml/entry.js";
import { amount, PERCENTAGE, time } from "../../files/yaml/quantities.js";
import { FLAG } from "../../files/yaml/values.js";
import { reservedWord } from "../../fleet/names.js";
import type { GatewayChange, Network } from "./scenario.js";

export const MAX_DISTANCE_M = 1_000_000;

const DELAY = time(0, 60_000);
const BEACON = time(1, 10_000);
const BURST = amount(1, 10_000);
const RANGE = amount(0, MAX_DISTANCE_M, "m");

/** Only what the entry gives. */
export function readNetwork(entry: Entry | undefined): Partial<Network> {
  const { delay, jitter, loss, burst, duplicate, bunch, beacon, range } =
    entry?.fields(["delay", "jitter", "loss", "burst", "duplicate", "bunch", "beacon", "range"]) ??
    {};
  const network: Partial<Network> = {
    delayMs: delay?.as(DELAY),
    jitterMs: jitter?.as(DELAY),
    loss: loss?.as(PERCENTAGE),
    burst: burst?.as(BURST),
    duplicate: duplicate?.as(PERCENTAGE),
    bunchMs: bunch?.as(DELAY),
    beaconMs: beacon?.as(BEACON),
    rangeM: range && (reservedWord(range, ["unlimited"]) ? Infinity : range.as(RANGE)),
  };
  return given(network);
}

export function readGatewayChange(entry: Entry): GatewayChange {
  const { bunch, stall, losesEnd } = entry.fields(["bunch", "stall", "losesEnd"]);
  return given({
    bunchMs: bunch?.as(DELAY),
    stallMs: stall?.as(DELAY),
    losesEnd: losesEnd?.as(FLAG),
  });
}

function given<T extends object>(values: T): Partial<T> {
  const entries = Object.entries(values).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries) as Partial<T>;
}
