import { spawn } from "node:child_process";
import { once } from "node:events";
import { scratch } from "../support/scratch.js";

/** Runs an outside program until the test ends. Gives its `output` so far, its `status` and `stop`. */
export function start(t, program, args) {
  const child = spawn(program, args, { cwd: scratch(t), stdio: ["ignore", "pipe", "pipe"] });
  const peer = {
    pid: child.pid,
    output: "",
    status: once(child, "exit").then(([status]) => status),
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return peer.status;
    },
  };
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (text) => (peer.output += text));
  t.teardown(() => peer.stop());
  return peer;
}
