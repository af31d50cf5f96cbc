// Numbers, with and without units, in both directions.
import { type Value, value } from "./values.js";

const NUMBER = String.raw`[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,3})?`;
const TERM = new RegExp(`(${NUMBER}) ?([a-z%]*) ?`, "gy");
const MAX_LENGTH = 64;

/** A power of ten, applied to the digits so that 1.1s is exactly 1100, and then a factor. */
type Scale = readonly [power: number, factor?: number];

interface Quantity {
  readonly noun: string;
  readonly units: ReadonlyMap<string, Scale>;
  /** What a number with no unit might mean, where that is not plain. */
  readonly readings?: (digits: string) => string;
  readonly show: (amount: number) => string;
}

function unitsOf(...rows: [names: string, scale: Scale][]): Map<string, Scale> {
  return new Map(rows.flatMap(([names, scale]) => names.split("|").map((name) => [name, scale])));
}

const TIME: Quantity = {
  noun: "a time, such as 1.5s or 200ms",
  units: unitsOf(
    ["ms|msec|millisecond|milliseconds", [0]],
    ["s|sec|secs|second|seconds", [3]],
    ["m|min|mins|minute|minutes", [4, 6]],
    ["h|hr|hrs|hour|hours", [5, 36]],
    ["d|day|days", [5, 864]],
  ),
  readings: (digits) => `${digits}s or ${digits}ms`,
  show: timeText,
};

const CHANCE: Quantity = {
  noun: "a percentage, such as 5%",
  units: unitsOf(["%|percent", [-2]]),
  readings: (digits) =>
    Number(digits) > 1 ? `${digits}%` : `${digits}% or ${percentText(Number(digits))}`,
  show: percentText,
};

export function time(minMs: number, maxMs: number): Value<number> {
  return quantity(TIME, minMs, maxMs);
}

export const PERCENTAGE: Value<number> = quantity(CHANCE, 0, 1);

/** A number whose one unit, if it has one, may be left out. */
export function amount(min: number, max: number, unit = ""): Value<number> {
  const units = unitsOf([`|${unit.toLowerCase()}`, [0]]);
  const noun = unit ? `a number of ${unit}` : "a number";
  return quantity({ noun, units, show: (amount) => `${amount}${unit}` }, min, max);
}

export function wholeNumber(min: number, max: number): Value<number> {
  return amount(min, max).refine(Number.isInteger, {
    error: ({ input }) => `${input} is not a whole number`,
  });
}

function quantity(kind: Quantity, min: number, max: number): Value<number> {
  return value((typed, refuse) => {
    if (typed.length > MAX_LENGTH) return refuse(`is not ${kind.noun}`);
    const text = typed.normalize("NFKC").toLowerCase().replace("\u2212", "-");
    if (/\d,\d/.test(text)) {
      return refuse("has a comma, which could mark decimals or thousands; write 1.5 or 1500");
    }
    if (/^[1-9]\d{0,2}\.(\d{3} ?ms|000)$/.test(text)) {
      return refuse("has a point that could mark decimals or thousands; write 1.5 or 1500");
    }
    const terms = [...text.matchAll(TERM)];
    const whole = terms.map(([term]) => term).join("") === text;
    if (!whole || terms.length === 0 || (terms.length > 1 && kind !== TIME)) {
      return refuse(`is not ${kind.noun}`);
    }
    let total = 0;
    for (const [, digits = "", unit = ""] of terms) {
      if (unit === "" && kind.readings && terms.length === 1) {
        if (Number(digits) === 0) continue;
        return refuse(`has no unit; write ${kind.readings(digits)}`);
      }
      const scale = kind.units.get(unit);
      if (scale === undefined) return refuse(`is not ${kind.noun}`);
      total += Number(shifted(digits, scale[0])) * (scale[1] ?? 1);
    }
    if (total >= min && total <= max) return total;
    return refuse(`is out of range; it must be from ${kind.show(min)} to ${kind.show(max)}`);
  });
}

function shifted(digits: string, power: number): string {
  const [mantissa, exponent = "0"] = digits.split("e");
  return `${mantissa}e${Number(exponent) + power}`;
}

export function timeText(ms: number): string {
  if (ms >= 3_600_000 && ms % 3_600_000 === 0) return `${ms / 3_600_000}h`;
  if (ms >= 1000 && Number.isInteger(ms)) return `${ms / 1000}s`;
  // A fourth decimal keeps 1.234 from being taken for thousands.
  return `${String(ms).replace(/\.\d{3}$/, "$&0")}ms`;
}

export function percentText(chance: number): string {
  const exact = shifted(String(chance), 2);
  const short = String(Number(exact));
  return `${Number(shifted(short, -2)) === chance ? short : exact}%`;
}
