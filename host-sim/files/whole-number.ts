import { InputError } from "./input-error.js";
import { quote } from "./words.js";

export const MAX_PORT = 65535;

/** Undefined if the option was not given. */
export function wholeNumberOf(
  option: string,
  text: string | undefined,
  least: number,
  most: number,
): number | undefined {
  if (text === undefined) return undefined;
  const number = Number(text);
  if (/^\d+$/.test(text.trim()) && number >= least && number <= most) return number;
  throw new InputError(
    `${option} takes a whole number from ${least} to ${most}, not ${quote(text)}.`,
  );
}
