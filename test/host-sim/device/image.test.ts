// `keyup image` against a pretend SDK.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { keyup } from "../../support/cli.js";
import { bench } from "./pretend-sdk.js";

const image = (out, env) => keyup(["image", "--board", "esp32s3", "--out", out], { env });

test("it builds with nobody's settings, writes the merged image and flashes nothing", (t) => {
  const { root, env, calls, leftBehind } = bench(t);
  const out = join(root, "new folder/keyup.bin");
  const { status, stdout, stderr } = image(out, env);
  t.is(status, 0, stderr);
  t.regex(stdout, /keyup.bin: 3 bytes, for the/);
  t.deepEqual([...readFileSync(out)], [0xe9, 0xff, 0]);
  t.deepEqual(
    calls().map(({ args, manifest }) => [args[2], args[6], manifest.config]),
    [["esp32/esp32s3", "build", undefined]],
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
