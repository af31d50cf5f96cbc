// `keyup flash` against a bootloader that others wrote. esptool reads back what it left.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { bench, secretsOf, WIFI } from "../host-sim/device/pretend-sdk.js";
import { startKeyup } from "../support/cli.js";
import { imageFor } from "../support/images.js";
import { testWith } from "../support/outside.js";
import { storedIn } from "../support/stored.js";
import { MOCK_PROGRAMS, mockBoard } from "./mock-board.js";

const IMAGE = imageFor("esp32s3");

async function rig(t) {
  const sdk = bench(t);
  const board = await mockBoard(t);
  const start = (flags, env) =>
    startKeyup(t, [...sdk.args, "--board", "esp32s3", "--port", board.port, ...flags], { env });
  /** With no toolchain, unless `env` has one. */
  async function flash(flags, env = { XDG_CACHE_HOME: sdk.env.XDG_CACHE_HOME }) {
    const child = start(flags, env);
    const [stdout, stderr, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, "close"),
    ]);
    return { stdout, stderr, status };
  }
  const fileOf = (image) => {
    writeFileSync(join(sdk.root, "given.bin"), image);
    return ["--image", join(sdk.root, "given.bin")];
  };
  return { ...sdk, board, start, flash, fileOf };
}

testWith(MOCK_PROGRAMS, "an image and settings are written, and stored choices stay", async (t) => {
  const { root, board, flash, fileOf } = await rig(t);
  // Released firmware had its code where the settings now are.
  const before = Buffer.alloc(0x37000, "earlier");
  await board.write(0x9000, before);
  const whole = await flash(fileOf(IMAGE));
  t.is(whole.status, 0, whole.stderr);
  t.regex(whole.stderr, /ESP32-S3 with 4 MB[^$]*verified the firmware, version 1.0.0/);
  t.regex(whole.stdout, /\nFlashed\. /);
  const expected = Buffer.from(IMAGE);
  before.copy(expected, 0x9000, 0, 0x7000);
  const first = await board.holdsWithCopy(expected, 0);
  t.like(storedIn(first), { wifi: WIFI, settings: { name: "ana", ...secretsOf("a") } });
  t.false(first.includes(secretsOf("b").key) || first.includes(secretsOf("d").key));
  writeFileSync(join(root, "slot.bin"), first.subarray(0x40000));
  const info = execFileSync("esptool", ["image-info", join(root, "slot.bin")]).toString();
  t.regex(info, /Checksum: .*\(valid\)\nValidation hash: .*\(valid\)/);

  t.is((await flash(["--settings-only", "--user", "ben"])).status, 0);
  t.is(storedIn(await board.holdsWithCopy(expected, 1)).settings.name, "ben");
});

testWith(MOCK_PROGRAMS, "the image is built once, and the self-test has only Wi-Fi", async (t) => {
  const { env, board, flash, calls, leftBehind } = await rig(t);
  const built = await flash([], env);
  t.is(built.status, 0, built.stderr);
  t.notRegex(JSON.stringify([calls(), built]), /password-a|aaaaaaaa|cccccccc|00123456/);
  const kept = await flash(["--self-test"]);
  t.is(kept.status, 0, kept.stderr);
  t.deepEqual([calls().length, leftBehind()], [1, []]);
  t.deepEqual(storedIn(await board.holdsWithCopy(IMAGE, 1)), { wifi: WIFI });
});

testWith(MOCK_PROGRAMS, "a board that does not suit is left as it is", async (t) => {
  const { board, flash, fileOf } = await rig(t);
  const cores3 = ["--board", "m5stack_cores3"];
  for (const [flags, cause] of [
    [() => fileOf(imageFor("esp32s3", { chipId: 0 })), /has an ESP32-S3, but .* has an ESP32\./],
    [() => [...cores3, ...fileOf(imageFor(cores3[1], { flashMb: 16 }))], /4 MB of flash, .* 16 MB/],
    [() => [...cores3, "--settings-only"], /4 MB of flash, .* 16 MB/],
    [() => ["--settings-only"], /no place for Keyup's settings/],
  ]) {
    const { status, stderr } = await flash(flags());
    t.is(status, 2);
    t.regex(stderr, cause);
  }
  await board.holds(Buffer.alloc(0x41000, 0xff));
});

for (const [what, cut, message] of [
  ["a cable that is pulled", (_child, board) => board.unplug(), /Flashing failed .* again/],
  ["Ctrl-C", (child) => child.kill("SIGINT"), /Stopped. Flash the board again/],
]) {
  testWith(MOCK_PROGRAMS, `${what} in the middle ends in a plain message`, async (t) => {
    const { board, start, fileOf } = await rig(t);
    const child = start(fileOf(imageFor("esp32s3", { bytes: 1_500_000 })), {});
    let said = "";
    child.stderr.on("data", (more) => (said += more));
    while (!said.includes("Writing the firmware")) await once(child.stderr, "data");
    cut(child, board);
    t.is((await once(child, "close"))[0], 2);
    t.regex(said, message);
  });
}
