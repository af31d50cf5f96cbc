// `keyup flash` against a pretend SDK, whose mcconfig only notes what it was given.
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import test from "ava";
import { boardNamed } from "../../../host-sim/device/boards.js";
import { checkFit } from "../../../host-sim/device/provision.js";
import { findPort } from "../../../host-sim/device/serial-port.js";
import { findIdf, findSdk } from "../../../host-sim/device/toolchain.js";
import { fleetFrom } from "../../../host-sim/fleet/read-fleet.js";
import { keyup, startKeyup } from "../../support/cli.js";
import { scratch } from "../../support/scratch.js";

const WIFI = { ssid: " Café #1! $(HOME) 0123456789abc", password: '00123456 "\\é' };
const secretsOf = (digit) => ({ password: `password-${digit}`, key: `${digit.repeat(31)}f` });
const FLEET = {
  wifi: WIFI,
  server: "192.168.1.10",
  users: { ana: secretsOf("a"), ben: secretsOf("b") },
  groups: {
    ops: { members: ["ana", "ben"] },
    hers: { members: ["ana"], mode: "off-network", key: secretsOf("c").key },
    his: { members: ["ben"], mode: "off-network", key: secretsOf("d").key },
  },
};
const HERS = [WIFI.password, ...Object.values(secretsOf("a")), secretsOf("c").key];
const HIS = [...Object.values(secretsOf("b")), secretsOf("d").key];
const MCCONFIG = `#!${process.execPath}
const fs = require("node:fs");
const args = process.argv.slice(2);
const call = {
  args,
  env: process.env,
  mode: fs.statSync(args[4]).mode & 0o777,
  manifest: JSON.parse(fs.readFileSync(args.at(-1), "utf8")),
};
fs.appendFileSync(process.env.CALLS, JSON.stringify(call) + "\\n");
console.log("mcconfig ran");
if (process.env.HANG) setTimeout(() => {}, 60000);
else process.exit(process.env.FAIL === args[6] ? 1 : 0);
`;

function bench(t, version = "8.2.3") {
  const root = scratch(t);
  const tools = `sdk/build/bin/${process.platform === "darwin" ? "mac" : "lin"}/release`;
  const files = {
    "sdk/tools/VERSION": version,
    [`${tools}/mcconfig`]: MCCONFIG,
    "idf/components/esp_wifi/include/esp_now.h": "",
    "bin/idf.py": "",
    "bin/make": "",
    "tmp/.keep": "",
    "fleet.json": JSON.stringify(FLEET),
    calls: "",
  };
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text, { mode: 0o700 });
  }
  const env = {
    PATH: [join(root, "bin"), process.env.PATH].join(delimiter),
    MODDABLE: join(root, "sdk"),
    IDF_PATH: join(root, "idf"),
    TMPDIR: join(root, "tmp"),
    CALLS: join(root, "calls"),
  };
  const args = ["flash", join(root, "fleet.json"), "--user", "ana", "--board", "m5stack_cores3"];
  return {
    root,
    env,
    args: [...args, "--port", "/dev/null"],
    calls: () =>
      readFileSync(env.CALLS, "utf8")
        .split("\n")
        .filter(Boolean)
        .map((line) => JSON.parse(line)),
    leftBehind: () => readdirSync(env.TMPDIR).filter((name) => name.startsWith("keyup")),
  };
}

const among = (secrets, value) =>
  secrets.filter((secret) => JSON.stringify(value).includes(JSON.stringify(secret).slice(1, -1)));

test("it builds and deploys with this user's secrets, in a private file and nowhere else", (t) => {
  const { env, args, calls, leftBehind } = bench(t);
  const { status, stdout, stderr } = keyup(args, { env });
  t.is(status, 0, stderr);
  const [build, deploy] = calls();
  t.deepEqual(
    [build.args[2], build.args[6], deploy.args[6]],
    ["esp32/m5stack_cores3", "build", "deploy"],
  );
  t.like(deploy, { mode: 0o700, env: { UPLOAD_PORT: "/dev/null", KEYUP_BOARD: "m5stack_cores3" } });
  t.is(Buffer.byteLength(WIFI.ssid), 32);
  t.deepEqual(build.manifest.config.keyup.wifi, WIFI);
  t.deepEqual(among([...HERS, ...HIS], build.manifest), HERS);
  t.deepEqual(among([...HERS, ...HIS], [stdout, stderr, build.args, build.env]), []);
  t.deepEqual(leftBehind(), []);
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

test("the self-test holds no user's secrets", (t) => {
  const { env, args, calls } = bench(t);
  t.is(keyup([...args, "--self-test"], { env }).status, 0);
  t.deepEqual(calls()[0].manifest.config.keyup, { wifi: WIFI });
});

test("all that is missing is said at once, and a dry run still shows the plan", (t) => {
  const { root, env, args, calls } = bench(t);
  const bare = { env: { PATH: env.PATH, TMPDIR: env.TMPDIR } };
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

test("the port is the only USB one, and is never guessed among several", (t) => {
  const devices = scratch(t);
  const plug = (name) => symlinkSync("/dev/null", join(devices, name));
  plug("ttyS0");
  t.regex(findPort(undefined, devices).missing, /No board/);
  plug("ttyACM0");
  t.is(findPort(undefined, devices).found, join(devices, "ttyACM0"));
  plug("ttyUSB0");
  t.regex(findPort(undefined, devices).missing, /Choose .*ttyACM0 or .*ttyUSB0 with --port/);
  t.regex(findPort("my port").missing, /cannot use/);
  t.is(findPort("", devices).missing, findPort(undefined, devices).missing);
  t.regex(findPort(join(devices, "ttyS0/1")).missing, /not a serial port/);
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
