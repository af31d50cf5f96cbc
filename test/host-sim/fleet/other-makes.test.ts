// The keys of the fleet file that another make's server needs.
import { readFileSync } from "node:fs";
import test from "ava";
import { parse, stringify } from "yaml";
import { settingsFor } from "../../../host-sim/fleet/handset-settings.js";
import { fleetFrom } from "../../../host-sim/fleet/read-fleet.js";
import { fleetShape } from "../../../host-sim/fleet/write-fleet.js";

const PAGE = readFileSync(new URL("../../../docs/other-makes.md", import.meta.url), "utf8");
const EXAMPLE = parse(/```yaml\n(.*?)```/s.exec(PAGE)[1]);

test("the page's example reaches the handset's settings, and is written back whole", (t) => {
  const fleet = fleetFrom({ ...EXAMPLE, sip: { ...EXAMPLE.sip, refresh: "2m" } });
  t.like(settingsFor(fleet, fleet.users.get("ana"), fleet.server), {
    self: { uri: "sip:4711@mc.example" },
    sip: {
      service: "sip:mcptt@mc.example",
      uri: "sip:+15550100@ims.example",
      digestUser: "001010000000001@ims",
      refreshMs: 120_000,
    },
    names: [{ name: "ben", uri: "sip:4712@mc.example" }],
    groups: [{ uri: "sip:g12@mc.example", call: "prearranged" }],
  });
  t.deepEqual(fleetFrom(parse(stringify(fleetShape(fleet, true)))), fleet);
});

for (const [ana, ops, mistake] of [
  [{ uri: "4711" }, {}, /uri: "4711" is not a URI such as/],
  [{ uri: "sip:a>b@mc.example" }, {}, /is not a URI such as/],
  [{ uri: "tel:+15550100" }, {}, /give the user a sipUri too/],
  [{ sipUri: "sip:ben@FLEET.example" }, {}, /"ana" and "ben" have the same URI/],
  [{}, { uri: "sip:ana@fleet.example" }, /"ana" and "ops" have the same URI/],
  [{ digestUser: 'a"b' }, {}, /is not a user name/],
  [{}, { call: "prearranged", mode: "off-network" }, /a prearranged call needs a server/],
  [{ radio: "lmr" }, { call: "prearranged" }, /an LMR radio cannot wait/],
]) {
  test(`${JSON.stringify({ ana, ops })} is refused`, (t) => {
    const file = { users: { ana, ben: {} }, groups: { ops: { members: ["ana", "ben"], ...ops } } };
    t.throws(() => fleetFrom(file), { message: mistake });
  });
}
