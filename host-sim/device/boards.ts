import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../files/input-error.js";
import { PACKAGE_ROOT } from "../files/package-root.js";
import { advice, quote } from "../files/words.js";

/** A folder of hal/boards. All but the name comes from `keyup` in its manifest. */
export interface BoardSpec {
  readonly name: string;
  readonly title: string;
  /** What `mcconfig -p` takes. */
  readonly platform: string;
  /** Whether its microphone and loudspeaker have clocks of their own. */
  readonly fullDuplex?: boolean;
  /** Such as ESP32-S3, and the least flash. An image says both, so only `--settings-only` needs them. */
  readonly chip?: string;
  readonly flashMb?: number;
  /** Settings of ESP-IDF, each as `CONFIG_NAME=value`. They beat all others. */
  readonly sdkconfig?: readonly string[];
  /** It exists only in an emulator, for tests. */
  readonly emulated?: boolean;
}

/** The boards that can be flashed. */
export function listBoards(root = PACKAGE_ROOT): BoardSpec[] {
  return readdirSync(join(root, "hal/boards"))
    .sort()
    .filter((name) => existsSync(manifestOf(name, root)))
    .map((name) => readBoard(name, root))
    .filter((board) => !board.emulated);
}

export function readBoard(name: string, root = PACKAGE_ROOT): BoardSpec {
  const path = manifestOf(name, root);
  const { keyup } = JSON.parse(readFileSync(path, "utf8"));
  if (typeof keyup?.title !== "string" || typeof keyup?.platform !== "string") {
    throw new InputError(`${path} needs "keyup": { "title": ..., "platform": ... }.`);
  }
  const isSetting = (line: unknown): boolean => /^CONFIG_\w+=.+$/.test(String(line));
  const { sdkconfig = [] } = keyup;
  if (!Array.isArray(sdkconfig) || !sdkconfig.every(isSetting)) {
    throw new InputError(`${path} needs "sdkconfig" to be a list of "CONFIG_NAME=value".`);
  }
  return { ...keyup, name };
}

function manifestOf(name: string, root: string): string {
  return join(root, "hal/boards", name, "manifest.json");
}

/** Also takes the SDK's way of writing a board, such as esp32/m5stack_cores3. */
export function boardNamed(typed: string): BoardSpec {
  const boards = listBoards();
  const name = typed.toLowerCase().replace(/^esp32\//, "");
  const board = boards.find((candidate) => candidate.name === name);
  if (board) return board;
  const names = boards.map((candidate) => candidate.name);
  throw new InputError(`Unknown board ${quote(typed)}; ${advice(name, names)}`);
}
