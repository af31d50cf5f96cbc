// The one place where input files are found, read and decoded.
import { isUtf8 } from "node:buffer";
import { closeSync, existsSync, openSync, readdirSync, readSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import { InputError } from "../input-error.js";
import { MAX_FILE_BYTES } from "./limits.js";
import { foldName, nearest, printable, quote } from "./words.js";

const CHUNK_BYTES = 2 ** 16;

export interface TextFile {
  /** Every line ends in LF. */
  readonly text: string;
  readonly encoding: "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";
}

/** Finds a file that another names, though it was named on Windows or macOS. */
export function locate(written: string, folder: string): string {
  const from = (path: string) => (isAbsolute(path) ? path : join(folder, path));
  if (existsSync(from(written))) return from(written);
  const path = from(written.replaceAll("\\", "/"));
  const alike = neighboursOf(path).filter((name) => foldName(name) === foldName(basename(path)));
  return alike.length === 1 ? join(dirname(path), alike[0] as string) : path;
}

/** Counts as it reads, since a pipe or a device has no size to ask for. */
export function readBytes(path: string, maxBytes: number): Buffer {
  const chunks: Buffer[] = [];
  let total = 0;
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    while (total <= maxBytes) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const count = readSync(file, chunk);
      if (count === 0) return Buffer.concat(chunks, total);
      chunks.push(chunk.subarray(0, count));
      total += count;
    }
  } catch (error) {
    throw new InputError(`${printable(path)}: ${whyUnreadable(path, error)}`);
  } finally {
    if (file !== undefined) closeSync(file);
  }
  throw new InputError(`${path}: the file is larger than the limit of ${maxBytes / 2 ** 20} MiB`);
}

export function readTextFile(path: string): TextFile {
  const bytes = readBytes(path, MAX_FILE_BYTES);
  const encoding = encodingOf(bytes);
  // Without `stream`, some releases of Node decode Windows-1252 as Latin-1 and lose the euro sign.
  const decoder = new TextDecoder(encoding);
  const text = (decoder.decode(bytes, { stream: true }) + decoder.decode()).replace(/\r\n?/g, "\n");
  const refuse = (index: number, cause: string) => {
    const line = text.slice(0, index).split("\n").length;
    if (index >= 0) throw new InputError(`${path}:${line}: ${cause}; save it as UTF-8 text`);
  };
  refuse(text.indexOf("\0"), "this is not a text file in an encoding that Keyup reads");
  refuse(text.indexOf("\ufffd"), "a character here was lost to a wrong encoding");
  if (encoding === "windows-1252") {
    const lines = bytes.toString("latin1").split("\n");
    const hasUtf8 = lines.some(
      (line) => /[^\0-\x7f]/.test(line) && isUtf8(Buffer.from(line, "latin1")),
    );
    if (hasUtf8) refuse(text.search(/[^\0-\x7f]/), "the file mixes UTF-8 with another encoding");
  }
  return { text, encoding };
}

function encodingOf(bytes: Buffer): TextFile["encoding"] {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

function whyUnreadable(path: string, error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  if (code === "EISDIR") return "this is a folder, not a file";
  if (code === "EACCES" || code === "EPERM") return "no permission to read it";
  if (code !== "ENOENT" && code !== "ENOTDIR") return `it cannot be read (${code})`;
  const name = basename(path);
  const extension = name.slice(name.lastIndexOf(".") + 1);
  const stems = new Map(
    neighboursOf(path).map((file) => [file.replace(`.${extension}`, ""), file]),
  );
  const near = stems.get(nearest(name.replace(`.${extension}`, ""), [...stems.keys()]) ?? "");
  return near === undefined ? "no such file" : `no such file; did you mean ${quote(near)}?`;
}

function neighboursOf(path: string): string[] {
  try {
    return readdirSync(dirname(path));
  } catch {
    return [];
  }
}
