import { readdirSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Ajv } from "ajv";
import test from "ava";
import { parse } from "yaml";
import { SCHEMAS } from "../../../host-sim/cli/schemas.js";
import { writeStarter } from "../../../host-sim/cli/starter.js";
import { PACKAGE_ROOT } from "../../../host-sim/files/package-root.js";
import { Entry } from "../../../host-sim/files/yaml/entry.js";
import { scenarioOf } from "../../../host-sim/simulator/scenario/read-scenario.js";
import { scratch } from "../../support/scratch.js";

const ajv = new Ajv({ allowUnionTypes: true, allErrors: true });
const [isFleet, isScenario] = [SCHEMAS.fleet, SCHEMAS.scenario].map((it) => ajv.compile(it.schema));
const yamlAt = (path) => parse(readFileSync(path, "utf8"));

/** A value that has every key of the schema. Of several forms it takes the first. */
function sampleOf(schema, key) {
  if (schema.anyOf) return sampleOf(schema.anyOf[0], key);
  if (schema.properties) {
    const entries = Object.entries(schema.properties);
    return Object.fromEntries(entries.map(([name, value]) => [name, sampleOf(value, name)]));
  }
  if (schema.additionalProperties) {
    return {
      [{ groups: "ops", types: "crew" }[key] ?? "ana"]: sampleOf(schema.additionalProperties),
    };
  }
  if (schema.items) return Array(schema.minItems ?? 1).fill(sampleOf(schema.items));
  return schema.enum?.[0] ?? schema.examples?.[0] ?? schema.minimum ?? false;
}

/** Reads the sample, and notes what the readers ask of each value in it: its keys, or its kind. */
function askedOf(sample) {
  const asked = new Map();
  const { fields, as } = Entry.prototype;
  Entry.prototype.fields = function (keys, required = []) {
    asked.set(this.tree, { keys, required });
    return fields.call(this, keys, required);
  };
  Entry.prototype.as = function (kind) {
    asked.set(this.tree, { kind });
    return as.call(this, kind);
  };
  // With every key at once, the sample breaks rules that are not the schema's.
  const root = Entry.ofValue(
    { ...sample, fleet: { ...sample.fleet, secrets: undefined } },
    { add() {}, note() {}, addOfShape() {}, notes: [] },
  );
  scenarioOf(root, ".");
  Object.assign(Entry.prototype, { fields, as });
  return { asked, tree: root.tree };
}

function* differences(form, tree, asked, path) {
  const schema = form.anyOf?.[0] ?? form;
  const { keys = [], required = [], kind } = asked.get(tree) ?? {};
  const differ = function* (what, ours = [], readers = []) {
    const [a, b] = [ours, readers].map((words) => [...words].sort().join(" "));
    if (a !== b) yield `${path}: the schema's ${what} are [${a}], and the reader's [${b}]`;
  };
  if (schema.properties) {
    yield* differ("keys", Object.keys(schema.properties), keys);
    if (path !== "scenario") yield* differ("required keys", schema.required, required);
  }
  for (const { key, value } of tree.pairs ?? []) {
    const inner = schema.properties?.[key.text] ?? schema.additionalProperties;
    yield* differences(inner, value, asked, `${path}.${key.text}`);
  }
  for (const item of tree.items ?? []) yield* differences(schema.items, item, asked, path);
  if (kind === undefined) return;
  const takes = (value) => kind.safeParse(String(value)).success;
  yield* differ("words", schema.enum, kind.meta()?.words);
  if (!takes(tree.text)) yield `${path}: the reader refuses ${tree.text}`;
  const { type, minimum, maximum } = schema;
  if (type === "integer" && (!takes(maximum) || takes(maximum + 1) || takes(minimum - 1))) {
    yield `${path}: the reader's range is not ${minimum} to ${maximum}`;
  }
}

test("the schemas have the readers' keys, words and ranges", (t) => {
  const { schema } = SCHEMAS.scenario;
  const { asked, tree } = askedOf(sampleOf(schema));
  t.true(asked.size > 100);
  t.deepEqual([...differences(schema, tree, asked, "scenario")], []);
});

test("every example is valid", (t) => {
  const folder = join(PACKAGE_ROOT, "host-sim/examples");
  for (const name of readdirSync(folder).filter((file) => file.endsWith(".yaml"))) {
    t.true(isScenario(yamlAt(join(folder, name))), `${name}: ${ajv.errorsText(isScenario.errors)}`);
  }
});

test("an editor would flag a misspelt key, a wrong word and a time with no unit", (t) => {
  const fleetWith = (ana, ops) => ({ users: { ana }, groups: { ops: { members: "ana", ...ops } } });
  t.true(isFleet(fleetWith(null, { talkLimit: "30s" })));
  t.false(isFleet(fleetWith({ priorty: 5 })));
  t.false(isFleet(fleetWith({ priority: 256 })));
  t.false(isFleet(fleetWith({}, { override: "both" })));
  t.false(isFleet(fleetWith({}, { talkLimit: 30 })));
});

test("keyup init points each file to its schema, which it meets", (t) => {
  const paths = writeStarter(join(scratch(t), "my crew"));
  for (const [kind, isValid] of Object.entries({ fleet: isFleet, scenario: isScenario })) {
    const [, reference] = /^# yaml-language-server: \$schema=(\S+)\n/.exec(
      readFileSync(paths[kind], "utf8"),
    );
    const target = fileURLToPath(new URL(reference, pathToFileURL(realpathSync(paths[kind]))));
    t.is(target, join(PACKAGE_ROOT, "dist", `${kind}.schema.json`));
    t.true(isValid(yamlAt(paths[kind])), ajv.errorsText(isValid.errors));
  }
});
