import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { writeStarter } from "../../../host-sim/cli/starter.js";
import { keyup } from "../../support/cli.js";
import { scratch } from "../../support/scratch.js";

test("init writes files that check accepts, and keys mends a fleet that has grown", (t) => {
  const parent = scratch(t);
  const cwd = join(parent, "my fleet");
  t.regex(
    keyup(["init", "my fleet"], { cwd: parent }).stdout,
    /keyup run 'my fleet\/scenario.yaml'/,
  );
  t.is(statSync(join(cwd, "fleet.secrets.yaml")).mode & 0o777, 0o600);
  t.is(readFileSync(join(cwd, ".gitignore"), "utf8"), "*.secrets.yaml\n");

  const fleet = join(cwd, "fleet.yaml");
  writeFileSync(fleet, readFileSync(fleet, "utf8").replace("users:\n", "users:\n  eli:\n"));
  const refused = keyup(["check", "fleet.yaml"], { cwd });
  t.like(refused, { status: 2, stdout: "" });
  t.regex(refused.stderr, /^(fleet.yaml:\d+: .* not "eli".* keyup keys fleet.yaml\n)+$/);

  t.regex(keyup(["keys", "fleet.yaml"], { cwd }).stdout, /a new key for eli\n.*flash eli\./);
  const checked = keyup(["check", "scenario.yaml"], { cwd });
  t.like(checked, { status: 0, stderr: "" });
  t.regex(checked.stdout, /6 actions and 12 expectations in 9s/);
  t.regex(checked.stdout, /eli {2}priority 1, in no group/);
  t.regex(checked.stdout, /Encryption: on/);
});

test("init writes nothing where it would overwrite something", (t) => {
  const cwd = scratch(t);
  writeFileSync(join(cwd, "scenario.yaml"), "mine");
  const { status, stderr } = keyup(["init"], { cwd });
  t.is(status, 2);
  t.regex(stderr, /would overwrite scenario.yaml/);
  t.deepEqual(readdirSync(cwd), ["scenario.yaml"]);
  t.is(readFileSync(join(cwd, "scenario.yaml"), "utf8"), "mine");
});

test("*.yaml takes in the secrets file, which check accepts beside its fleet and run names", (t) => {
  const cwd = scratch(t);
  writeStarter(cwd);
  const all = ["fleet.secrets.yaml", "fleet.yaml", "scenario.yaml"];
  t.like(keyup(["check", ...all], { cwd }), { status: 0, stderr: "" });
  t.regex(keyup(["run", ...all], { cwd }).stderr, /^fleet.secrets.yaml: this is a secrets file/);
});
