// `keyup flash` against a pretend SDK, whose mcconfig only notes what it was given.
import { once } from "node:events";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { boardNamed } from "../../../host-sim/device/boards.js";
import { checkFit } from "../../../host-sim/device/provision.js";
import { findComPort, findPort } from "../../../host-sim/device/serial-port.js";
import { findIdf, findSdk } from "../../../host-sim/device/toolchain.js";
import { fleetFrom } from "../../../host-sim/fleet/read-fleet.js";
import { keyup, startKeyup } from "../../support/cli.js";
import { imageFor } from "../../support/images.js";
import { scratch } from "../../support/scratch.js";
import { bench, FLEET, secretsOf, WIFI } from "./pretend-sdk.js";

const HERS = [WIFI.password, ...Object.values(secretsOf("a")), secretsOf("c").key];

const among = (secrets, value) =>
  secrets.filter((secret) => JSON.stringify(value).includes(JSON.stringify(secret).slice(1, -1)));

test("a file that is no image for the board is refused before the port is opened", (t) => {
  const { root, env, args, calls } = bench(t);
  const good = imageFor("m5stack_cores3");
  const file = join(root, "given.bin");
  for (const [bytes, cause] of [
    [imageFor("esp32s3"), /an image for esp32s3, not for m5stack_cores3/],
    [good.subarray(0, -1), /damaged or cut short/],
    [good.subarray(0x40000), /no partition table/],
    [imageFor("m5stack_cores3", { label: "Another" }), /not Keyup's/],
    ["", /not an image from keyup image/],
  ]) {
    writeFileSync(file, bytes);
    const { status, stdout, stderr } = keyup([...args, "--image", file], { env });
    t.deepEqual([status, stdout, calls()], [2, "", []]);
    t.regex(stderr, cause);
  }
  writeFileSync(file, good);
  t.regex(keyup([...args, "--image", file], { env }).stderr, /cannot be opened as a serial port/);
});

test("a failed build flashes nothing and leaves nothing", (t) => {
  const { env, args, calls, leftBehind } = bench(t);
  const { status, stderr } = keyup(args, { env: { ...env, FAIL: "build" } });
  t.deepEqual([status, calls().length, leftBehind()], [2, 1, []]);
  t.regex(stderr, /The build failed/);
});

test("Ctrl-C in the build leaves nothing", async (t) => {
  const { env, args, calls, leftBehind } = bench(t);
  const child = startKeyup(t, args, { env: { ...env, HANG: "1" } });
  await once(child.stderr, "data");
  t.is(leftBehind().length, 1);
  child.kill("SIGINT");
  const [status] = await once(child, "close");
  t.deepEqual([status, calls().length, leftBehind()], [2, 1, []]);
});

test("all that is missing is said at once, and a dry run still shows the plan", (t) => {
  const { root, env, args, calls } = bench(t);
  const bare = { env: { PATH: env.PATH, TMPDIR: env.TMPDIR, XDG_CACHE_HOME: root } };
  const unplugged = [...args, "--port", join(root, "ttyACM9")];
  const [real, dry] = [keyup(unplugged, bare), keyup([...unplugged, "--dry-run"], bare)];
  t.deepEqual([real.status, dry.status, calls()], [2, 0, []]);
  for (const { stderr } of [real, dry]) {
    t.regex(
      stderr,
      /MODDABLE is not set.*https:.*\nIDF_PATH is not set.*https:.*\n.*not a serial port/,
    );
  }
  t.regex(dry.stdout, /Server +192.168.1.10:5060[^$]*mcconfig -m -p esp32\/m5stack_cores3/);
  t.deepEqual(among(HERS, dry.stdout), []);
});

test("a mistyped user or board gets the nearest name", (t) => {
  const { env, args } = bench(t);
  t.regex(keyup([...args, "--user", "anna"], { env }).stderr, /did you mean "ana"/);
  t.throws(() => boardNamed("m5stack-cores3"), { message: /did you mean "m5stack_cores3"/ });
  t.is(boardNamed("esp32/M5Stack_CoreS3").name, "m5stack_cores3");
});

test("a toolchain that is there but not usable is explained", (t) => {
  const { root, env } = bench(t, "8.2.3");
  t.is(findSdk(bench(t, "10.0.0").env).found.version, "10.0.0");
  t.regex(findSdk(bench(t, "5.6.0").env).missing, /is 5.6.0. Install/);
  t.regex(findSdk({ ...env, MODDABLE: root }).missing, /no SDK/);
  t.regex(findIdf({ ...env, IDF_PATH: root }).missing, /not ESP-IDF/);
  t.regex(findIdf({ ...env, PATH: "" }).missing, /export.sh/);
});

test("the port is the only USB one, and is never guessed among several", async (t) => {
  const devices = scratch(t);
  const plug = (name) => symlinkSync("/dev/null", join(devices, name));
  plug("ttyS0");
  t.regex((await findPort(undefined, devices)).missing, /No board/);
  plug("ttyACM0");
  t.is((await findPort(undefined, devices)).found, join(devices, "ttyACM0"));
  plug("ttyUSB0");
  t.regex(
    (await findPort(undefined, devices)).missing,
    /Choose .*ttyACM0 or .*ttyUSB0 with --port/,
  );
  t.regex((await findPort("my port")).missing, /not a serial port/);
  t.is((await findPort("", devices)).missing, (await findPort(undefined, devices)).missing);
  t.regex((await findPort(join(devices, "ttyS0/1"))).missing, /not a serial port/);
});

test("on Windows the port is the only USB one, or is named in any of its ways", (t) => {
  const ports = [{ path: "COM1" }, { path: "COM12", vendorId: "303A" }];
  for (const asked of [undefined, "com12", "\\\\.\\COM12"]) {
    t.is(findComPort(asked, ports).found, "COM12");
  }
  t.regex(findComPort("COM3", ports).missing, /not a serial port/);
  t.regex(findComPort(undefined, ports.slice(0, 1)).missing, /No board/);
});

test("a handset that could not work is refused, and one that half works is warned of", (t) => {
  const [ops, direct] = [{ members: ["ana"] }, { members: ["ana"], mode: "off-network" }];
  const warningsOf = (change) => {
    const { wifi, server } = FLEET;
    const fleet = fleetFrom({ wifi, server, users: { ana: {} }, groups: { ops }, ...change });
    return checkFit(fleet, fleet.users.get("ana"), boardNamed("m5stack_cores3"));
  };
  const many = Object.fromEntries(Array.from({ length: 65 }, (_, index) => [`g${index}`, ops]));
  for (const [change, message] of [
    [{ wifi: undefined, server: undefined }, /no wifi and no server/],
    [{ server: undefined }, /has no server, and/],
    [{ server: "127.0.0.1" }, /the handset itself/],
    [{ users: { ana: { audio: "full-duplex" } } }, /half-duplex/],
    [{ users: { ana: { radio: "lmr" } } }, /LMR radio/],
    [{ groups: many }, /65 groups/],
  ]) {
    t.throws(() => warningsOf(change), { message });
  }
  t.deepEqual(warningsOf({}), []);
  t.regex(
    warningsOf({ users: { ana: {}, ["長".repeat(13)]: {} } })[0],
    /may not reach the handset/,
  );
  t.deepEqual(warningsOf({ wifi: undefined, server: undefined, groups: { direct } }), []);
  t.deepEqual(warningsOf({ wifi: undefined, groups: { ops, direct } }), [
    'The fleet has no wifi, so "ops" will have no service.',
  ]);
});

test("the board is the user's own unless another is given, which is warned of", (t) => {
  const ana = { board: "esp32s3", mayDeclare: ["imminent-peril"] };
  const path = join(scratch(t), "fleet.json");
  const groups = { site: { members: ["ana", "ben"], mode: "off-network" } };
  writeFileSync(path, JSON.stringify({ users: { ana, ben: {} }, groups }));
  const flash = (...more) => keyup(["flash", path, "--dry-run", "--settings-only", ...more]);
  t.regex(flash("--user", "ana").stderr, /only imminent peril, and that takes a board with a menu/);
  t.regex(flash("--user", "ana", "--board", "m5stack_cores3").stderr, /^"ana" has board esp32s3 /);
  t.regex(flash("--user", "ben").stderr, /required option '--board/);
});
