import { isUtf8 } from "node:buffer";
import { InputError } from "./input-error.js";
import { MAX_FILE_BYTES } from "./limits.js";
import { readBytes } from "./load.js";

export interface TextFile {
  /** Every line ends in LF. */
  readonly text: string;
  readonly encoding: "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";
}

const COMMENT = /(^|\s)#.*/;
const NOT_ASCII = /\P{ASCII}/u;
/** What Chinese, Japanese, Cyrillic or Greek turns into, and Western text does not have. */
const OTHER_CODE_PAGE =
  /[\x80-\x9f]|[À-ÿ]{4}|(?<!\p{L})[À-ÿ]{3}(?!\p{L})|[¡-¿ƒ†‡ˆ‰˜](?=[¡-ÿ])|[À-ÿ][¢-ª¬-º¼-¾ƒ†‡ˆ‰˜]/u;

/** The one place where the bytes of a fleet, scenario or secrets file become text. */
export function readTextFile(path: string): TextFile {
  const bytes = readBytes(path, MAX_FILE_BYTES);
  const encoding = encodingOf(bytes);
  // Without `stream`, some releases of Node decode Windows-1252 as Latin-1 and lose the euro sign.
  const decoder = new TextDecoder(encoding);
  const text = (decoder.decode(bytes, { stream: true }) + decoder.decode()).replace(/\r\n?/g, "\n");
  const lines = text.split("\n");
  const refuse = (index: number, cause: string) => {
    if (index >= 0) throw new InputError(`${path}:${index + 1}: ${cause}; save it as UTF-8 text`);
  };
  const lineWith = (pattern: RegExp) =>
    lines.findIndex((line) => pattern.test(line) && pattern.test(line.replace(COMMENT, "")));

  refuse(lineWith(/\0/), "this is not a text file in an encoding that Keyup reads");
  refuse(lineWith(/\ufffd/), "a character here was lost to a wrong encoding");
  if (encoding === "windows-1252") {
    const raw = bytes.toString("latin1").split(/\r\n?|\n/);
    const valid = (line: string) => !NOT_ASCII.test(line) || isUtf8(Buffer.from(line, "latin1"));
    if (raw.some((line) => NOT_ASCII.test(line) && valid(line))) {
      const index = raw.findIndex((line) => !valid(line));
      refuse(index, "this line is not UTF-8, and others are");
    }
    refuse(lineWith(OTHER_CODE_PAGE), "the file is in a code page other than Windows-1252");
  }
  return { text, encoding };
}

function encodingOf(bytes: Buffer): TextFile["encoding"] {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}
