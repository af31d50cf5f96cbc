// Real sockets on addresses other than loopback's, in a network namespace that nothing can leave.
import { execFile, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { promisify } from "node:util";
import { isInstalled, testNeeding } from "./outside.js";

const CAN_MAKE_ONE = spawnSync("unshare", ["-rnm", "ip", "link"]).status === 0;
/** With these empty, names are asked of the namespace's own 127.0.0.1, and of no daemon outside. */
const RESOLVER_FILES = ["/etc/resolv.conf", "/etc/nsswitch.conf"].filter((it) => existsSync(it));

/**
 * Declares a test that calls `module`'s export `name` in a new namespace, whose only interface has
 * these addresses too, and gives `check` what it returned. It gets a `t` that has only `teardown`,
 * and then `args`.
 */
export function testInNamespace(title, setting, check) {
  const { addresses = [], programs = [], lacking = [], module, name, args = [] } = setting;
  const missing = programs.filter((program) => !isInstalled(program));
  missing.push(...lacking);
  if (!CAN_MAKE_ONE) missing.push("network namespaces", "ip");
  testNeeding(missing.join(" and "), missing.length === 0, title, async (t) => {
    const setUp = ["link set lo up", ...addresses.map((it) => `addr add ${it} dev lo`)];
    const program = `
      const teardowns = [];
      try {
        const run = (await import(${JSON.stringify(module)})).${name};
        const t = { teardown: (it) => teardowns.unshift(it) };
        console.log(JSON.stringify(await run(t, ...${JSON.stringify(args)})));
      } finally {
        for (const teardown of teardowns) await teardown();
      }`;
    const node = [process.execPath, "--import=tsx", "--input-type=module", "-e", program];
    const mounts = RESOLVER_FILES.map((it) => `mount --bind /dev/null ${it}`);
    const shell = [...setUp.map((it) => `ip ${it}`), ...mounts, 'exec "$@"'].join(" && ");
    const { stdout } = await promisify(execFile)("unshare", [
      "-rnm",
      "sh",
      "-c",
      shell,
      "sh",
      ...node,
    ]);
    await check(t, JSON.parse(stdout));
  });
}
