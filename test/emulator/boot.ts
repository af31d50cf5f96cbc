// `npm run firmware:boot [-- AVA ARGUMENTS]`: builds the test board, and runs this folder's tests.
import { spawnSync } from "node:child_process";
import { readBoard } from "../../host-sim/device/boards.js";
import { build, withTools } from "./tools.js";

await withTools(async () => {
  const KEYUP_IMAGE = process.env.KEYUP_IMAGE || (await build(readBoard("emulator"))).image;
  const args = process.argv.slice(2);
  const files = args.some((arg) => arg.endsWith(".ts")) ? [] : ["test/emulator/*.test.ts"];
  const env = { ...process.env, KEYUP_IMAGE };
  return spawnSync("npx", ["ava", ...files, ...args], { env, stdio: "inherit" }).status ?? 1;
});
