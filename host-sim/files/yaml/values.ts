// The kinds of value that a key can take. Each schema starts from the text as it was typed.
import { isIPv4 } from "node:net";
import { domainToASCII } from "node:url";
import { z } from "zod";
import { advice, foldWord, quote, tidy } from "../words.js";

export type Value<T> = z.ZodType<T, string>;

/** A schema from a function, which returns the value or else what `refuse` returns. */
export function value<T>(parse: (text: string, refuse: (cause: string) => never) => T): Value<T> {
  return z.string().transform((typed, context) =>
    parse(tidy(typed), (cause) => {
      context.addIssue(`${quote(typed)} ${cause}`);
      return z.NEVER;
    }),
  );
}

/** The words are also in its `meta()`, for the test that holds the JSON Schemas to the readers. */
export function oneOf<const Word extends string>(words: readonly Word[]): Value<Word> {
  const byFold = new Map(words.map((word) => [foldWord(word), word]));
  return value(
    (text, refuse) => byFold.get(foldWord(text)) ?? refuse(`is not valid; ${advice(text, words)}`),
  ).meta({ words });
}

const TRUTH = z.stringbool();

export const FLAG: Value<boolean> = value(
  (text, refuse) =>
    TRUTH.safeParse(text).data ?? refuse(`is not valid; ${advice(text, ["true", "false"])}`),
);

export const PATH: Value<string> = z
  .string()
  .trim()
  .regex(/^\P{Cc}+$/u, "is not a file's path; in double quotes, write / and not a backslash");

export const DOMAIN: Value<string> = value((text, refuse) => {
  const ascii = /^[\p{L}\p{M}\p{N}.-]+$/u.test(text) ? domainToASCII(text) : "";
  return (
    z.hostname().safeParse(ascii).data ?? refuse("is not a domain name, such as fleet.example")
  );
});

export const ADDRESS: Value<string> = value((text, refuse) =>
  isIPv4(text) ? text : refuse("is not an IPv4 address, such as 192.168.1.10"),
);

export const MULTICAST_ADDRESS: Value<string> = value((text, refuse) =>
  isIPv4(text) && /^2(2[4-9]|3\d)\./.test(text) && !text.startsWith("224.0.0.")
    ? text
    : refuse("is not a multicast address that a group can use, such as 239.255.0.1"),
);
