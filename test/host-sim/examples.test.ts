import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { PACKAGE_ROOT } from "../../host-sim/files/package-root.js";
import { readScenario } from "../../host-sim/simulator/scenario/read-scenario.js";
import { observe } from "../support/run.js";

const FOLDER = join(PACKAGE_ROOT, "host-sim/examples");
const isScenario = (file) =>
  file.endsWith(".yaml") && /^steps:/m.test(readFileSync(join(FOLDER, file), "utf8"));

for (const file of readdirSync(FOLDER).filter(isScenario)) {
  test(`the example ${file} holds what it expects`, (t) => {
    const { expectations, failures } = observe(readScenario(join(FOLDER, file)));
    t.true(expectations.length > 0);
    t.deepEqual(failures, []);
  });
}
