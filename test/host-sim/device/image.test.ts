// `keyup image` against a pretend SDK.
import { appendFileSync, cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { firmwareVersion } from "../../../host-sim/device/version.js";
import { PACKAGE_ROOT } from "../../../host-sim/files/package-root.js";
import { keyup } from "../../support/cli.js";
import { scratch } from "../../support/scratch.js";
import { bench } from "./pretend-sdk.js";

const image = (out, env) => keyup(["image", "--board", "esp32s3", "--out", out], { env });

test("it builds with nobody's settings, writes the merged image and flashes nothing", (t) => {
  const { root, env, calls, leftBehind } = bench(t);
  const out = join(root, "new folder/keyup.bin");
  const { status, stdout, stderr } = image(out, env);
  t.is(status, 0, stderr);
  t.regex(stdout, /keyup.bin: 302,240 bytes.*\n.*version 1.0.0, and leaves 1,925,984 bytes/);
  t.true(readFileSync(out).equals(readFileSync(env.BUILT)));
  t.regex(calls()[0].manifest.config.keyup, /^Keyup image esp32s3 \d+\.\d+\.\d+\+[0-9a-f]{8};$/);
  t.deepEqual(
    calls().map(({ args, manifest }) => [args[2], args[6], Object.keys(manifest.config)]),
    [["esp32/esp32s3", "build", ["keyup"]]],
  );
  t.deepEqual(leftBehind(), []);
});

for (const step of ["build", "merge-bin"]) {
  test(`a failed ${step} leaves the earlier image as it was`, (t) => {
    const { root, env, leftBehind } = bench(t);
    const out = join(root, "keyup.bin");
    writeFileSync(out, "earlier");
    const { status, stderr } = image(out, { ...env, FAIL: step });
    t.deepEqual([status, readFileSync(out, "utf8"), leftBehind()], [2, "earlier", []]);
    t.regex(stderr, /messages are above/);
  });
}

test("missing tools and an --out that is a folder are refused before any build", (t) => {
  const { root, env, calls } = bench(t);
  t.regex(image(root, env).stderr, /is not a file/);
  t.regex(image("x.bin", { PATH: env.PATH }).stderr, /MODDABLE is not set.*\nIDF_PATH is not set/);
  t.deepEqual(calls(), []);
});

test("an edit to the firmware or to a board makes a new version, so no stale image is kept", (t) => {
  const root = scratch(t);
  for (const name of ["src", "hal", "host-sim/device", "manifest.json", "package.json"]) {
    cpSync(join(PACKAGE_ROOT, name), join(root, name), { recursive: true });
  }
  const board = { name: "esp32s3" };
  const versions = [firmwareVersion(board), firmwareVersion(board, root)];
  for (const file of ["src/handset.ts", "hal/boards/esp32s3/manifest.json"]) {
    appendFileSync(join(root, file), "\n");
    versions.push(firmwareVersion(board, root));
  }
  t.deepEqual([versions[0] === versions[1], new Set(versions).size], [true, 3]);
});
