// The folder of `keyup serve --updates`. It is read off the server's own turn, so calls never wait.
import { readdirSync } from "node:fs";
import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { MAX_IMAGE_BYTES, parseImage } from "../../files/firmware-image.js";
import { printable } from "../../files/words.js";
import type { ServerLog } from "../events.js";
import type { FirmwareParcel } from "./offers.js";

/** Looking works on every kind of file system, as watching does not. */
const LOOK_EVERY_MS = 2000;
const ID_BYTES = 8;

interface ImageFile {
  /** Changes when the file does. */
  readonly stamp: string;
  readonly changedAtMs: number;
  /** The firmware, or what is wrong with the file. */
  readonly holds: (FirmwareParcel & { readonly board: string }) | string;
  isReported?: boolean;
}

export class ImageFolder {
  readonly #path: string;
  readonly #log: ServerLog;
  readonly #onChange: () => void;
  #files = new Map<string, ImageFile>();
  #offered = new Map<string, FirmwareParcel>();
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;

  /** Throws if the folder cannot be read. */
  constructor(path: string, log: ServerLog, onChange: () => void) {
    readdirSync(path);
    this.#path = path;
    this.#log = log;
    this.#onChange = onChange;
    void this.#look();
  }

  readonly firmwareFor = (board: string): FirmwareParcel | undefined => this.#offered.get(board);

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
  }

  async #look(): Promise<void> {
    const files = new Map<string, ImageFile>();
    for (const name of await readdir(this.#path).catch(() => [])) {
      const file = name.startsWith(".") ? undefined : await this.#read(name);
      if (file) files.set(name, file);
    }
    if (this.#isClosed) return;
    this.#warnOf(files);
    this.#files = files;
    this.#offer();
    this.#timer = setTimeout(() => this.#look(), LOOK_EVERY_MS);
  }

  async #read(name: string): Promise<ImageFile | undefined> {
    const path = join(this.#path, name);
    const stats = await stat(path).catch(() => undefined);
    if (!stats?.isFile()) return undefined;
    const stamp = `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
    if (this.#files.get(name)?.stamp === stamp) return this.#files.get(name);
    const image =
      stats.size > MAX_IMAGE_BYTES
        ? "it is too large"
        : await readFile(path).then(parseImage, () => "it cannot be read");
    if (typeof image === "string") return { stamp, changedAtMs: stats.mtimeMs, holds: image };
    const { board, version, firmware: bytes } = image;
    // The firmware ends in its own SHA-256.
    const id = bytes.subarray(-ID_BYTES).toString("hex");
    const holds = { board, version, id, bytes, length: bytes.length };
    return { stamp, changedAtMs: stats.mtimeMs, holds };
  }

  /** Only of a file that has stayed as it is, since one that is being copied is cut short. */
  #warnOf(files: ReadonlyMap<string, ImageFile>): void {
    for (const [name, file] of files) {
      if (typeof file.holds !== "string" || file.isReported || this.#files.get(name) !== file)
        continue;
      file.isReported = true;
      const text = `${printable(join(this.#path, name))} is not offered: ${file.holds}.`;
      this.#log({ type: "warning", text });
    }
  }

  /** Of several for one board: the highest release, and of those the file that was written last. */
  #offer(): void {
    const images = [...this.#files.values()].flatMap(({ holds, changedAtMs }) =>
      typeof holds === "string" ? [] : [{ ...holds, changedAtMs }],
    );
    images.sort((a, b) => compareReleases(a.version, b.version) || a.changedAtMs - b.changedAtMs);
    const before = this.#offered;
    this.#offered = new Map(images.map((image) => [image.board, image]));
    const boards = [...new Set([...before.keys(), ...this.#offered.keys()])];
    const changed = boards.filter(
      (board) => before.get(board)?.id !== this.#offered.get(board)?.id,
    );
    for (const board of changed) {
      const version = this.#offered.get(board)?.version;
      const what = version === undefined ? "no firmware" : `firmware ${version}`;
      this.#log({ type: "notice", text: `Offering ${what} for ${printable(board)}.` });
    }
    if (changed.length > 0) this.#onChange();
  }
}

/** A trial release, such as 1.2.0-rc1, comes before 1.2.0. */
function compareReleases(a: string, b: string): number {
  const key = (version: string): string => {
    const release = version.replace(/\+.*/, "");
    return release.includes("-") ? release : `${release}z`;
  };
  return key(a).localeCompare(key(b), "en", { numeric: true });
}
