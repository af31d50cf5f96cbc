// `keyup image` against a pretend SDK.
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { boardNamed } from "../../../host-sim/device/boards.js";
import { buildImage } from "../../../host-sim/device/image.js";
import { findSdk } from "../../../host-sim/device/toolchain.js";
import { keyup } from "../../support/cli.js";
import { bench, WIFI } from "./pretend-sdk.js";

const image = (out, env) => keyup(["image", "--board", "esp32s3", "--out", out], { env });

test("it builds with nobody's settings, writes the merged image and flashes nothing", (t) => {
  const { root, env, calls, leftBehind } = bench(t);
  const out = join(root, "new folder/keyup.bin");
  const { status, stdout, stderr } = image(out, env);
  t.is(status, 0, stderr);
  t.regex(stdout, /keyup.bin: 3 bytes, the self-test/);
  t.deepEqual([...readFileSync(out)], [0xe9, 0xff, 0]);
  t.deepEqual(
    calls().map(({ args, manifest }) => [args[2], args[6], manifest.config.keyup]),
    [["esp32/esp32s3", "build", {}]],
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

test("an image with settings is private, and is built with no compiler cache", async (t) => {
  const { root, env, calls } = bench(t);
  const [out, folder] = [join(root, "ana.bin"), join(root, "kept")];
  const order = { sdk: findSdk(env).found, board: boardNamed("esp32s3"), folder };
  await buildImage({ ...order, provisioning: { wifi: WIFI } }, out);
  t.is(statSync(out).mode & 0o777, 0o600);
  t.like(calls()[0], {
    env: { CCACHE_DISABLE: "1" },
    manifest: { config: { keyup: { wifi: WIFI } } },
  });
  t.true(existsSync(join(folder, "tmp")));
});
