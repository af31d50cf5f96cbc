import { closeSync, existsSync, openSync, readdirSync, readSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import { InputError } from "./input-error.js";
import { foldName, nearest, printable, quote } from "./words.js";

const CHUNK_BYTES = 2 ** 16;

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
