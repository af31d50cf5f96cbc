// `npm run firmware:check [BOARD...]`: links the firmware for each board, and checks its C.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../files/input-error.js";
import { type BoardSpec, boardNamed, listBoards } from "./boards.js";
import { checkC, checkFlags } from "./check-c.js";
import { linkFirmware, type Sizes } from "./link.js";
import { buildFolder, stagedRoot, stageFor } from "./stage.js";
import { findIdfHeaders, findSdk, isOnPath, type Sdk } from "./toolchain.js";

function check(names: readonly string[]): boolean {
  const boards = names.length > 0 ? names.map(boardNamed) : listBoards();
  const { found: sdk, missing } = findSdk();
  if (!sdk) throw new InputError(missing);
  const whyNoC = isOnPath("gcc", sdk.env) ? findIdfHeaders().missing : "gcc is not on the path.";
  if (whyNoC) console.error(`The C will not be checked. ${whyNoC}`);
  const folder = buildFolder();
  try {
    return boards.map((board) => checkBoard(sdk, board, folder, !whyNoC)).every(Boolean);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function checkBoard(sdk: Sdk, board: BoardSpec, folder: string, withC: boolean): boolean {
  stageFor(sdk, board, folder);
  const { tmp, sizes, complaints } = linkFirmware(sdk, board, folder);
  const sources = sizes && withC ? ourC(tmp, stagedRoot(folder)) : [];
  const faults = [
    ...complaints,
    ...(sizes ? checkFlags(sdk, tmp) : []),
    ...(sources.length > 0 ? checkC(sdk, tmp, sources) : []),
  ];
  for (const fault of faults) console.error(fault.replaceAll(`${stagedRoot(folder)}/`, ""));
  const passed = sizes !== undefined && faults.length === 0;
  console.log(`${board.name}: ${passed ? "ok" : "FAILED"}`);
  if (sizes) console.log(`  ${sizesText(sizes)}`);
  if (sources.length > 0)
    console.log(`  ${sources.length} C files checked against ESP-IDF's headers`);
  return passed;
}

function ourC(tmp: string, root: string): string[] {
  const words = readFileSync(join(tmp, "makefile"), "utf8").split(/\s+/);
  return [...new Set(words)].filter((word) => word.startsWith(root) && word.endsWith(".c"));
}

function sizesText({
  modules,
  codeBytes,
  preloadedBytes,
  resourceBytes,
  heapBytes,
}: Sizes): string {
  const kib = (bytes: number): string => `${Math.ceil(bytes / 1024)} KiB`;
  return (
    `${modules} modules. Flash: ${kib(codeBytes)} bytecode, ${kib(preloadedBytes)} preloaded, ` +
    `${kib(resourceBytes)} resources. RAM: ${kib(heapBytes)} of XS heap.`
  );
}

try {
  process.exitCode = check(process.argv.slice(2)) ? 0 : 1;
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
