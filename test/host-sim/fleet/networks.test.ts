// `wifi` as a list, in the fleet and in its secrets file.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { parse, stringify } from "yaml";
import { fleetSummary } from "../../../host-sim/cli/summary.js";
import { changesSince } from "../../../host-sim/fleet/changes.js";
import { fleetFrom, readFleetFor } from "../../../host-sim/fleet/read-fleet.js";
import { fleetShape } from "../../../host-sim/fleet/write-fleet.js";
import { scratch } from "../../support/scratch.js";

const TWO = "[{ ssid: Hut }, { ssid: Van }]";

function read(t, wifi, filed) {
  const folder = scratch(t);
  const secrets = filed ? "secrets: s.yaml" : "";
  writeFileSync(join(folder, "f.yaml"), `users: { ana: }\ngroups:\nwifi: ${wifi}\n${secrets}`);
  writeFileSync(join(folder, "s.yaml"), `wifi: ${filed}`);
  return readFleetFor("handset", join(folder, "f.yaml"));
}

test("the secrets file gives each network's password by its name", (t) => {
  const fleet = read(t, TWO, "[{ ssid: Gone, password: x }, { ssid: Van, password: van's word }]");
  t.deepEqual(fleet.wifi, [{ ssid: "Hut" }, { ssid: "Van", password: "van's word" }]);
  t.regex(fleetSummary(fleet).join("\n"), /"Hut", open; "Van", with a password/);
  t.deepEqual(fleetFrom(parse(stringify(fleetShape(fleet, true)))).wifi, fleet.wifi);
});

test("a list of one is that network, and its password needs no name", (t) => {
  const { wifi } = read(t, "[{ ssid: Hut }]", "{ password: hut's word }");
  t.deepEqual(wifi, { ssid: "Hut", password: "hut's word" });
});

test("a list that could not work is refused, with the cause", (t) => {
  const nine = Array.from({ length: 9 }, (_, at) => `{ ssid: n${at} }`);
  for (const [wifi, filed, message] of [
    [TWO, "{ password: whose word }", /several networks, so say whose this is/],
    [TWO, "[{ ssid: Van, password: a }, { ssid: Van }]", /an ssid of its own/],
    [TWO, "[{ ssid: Van, password: short }]", /no network takes the password of "Van"/],
    ["[{ ssid: Hut }, { ssid: Hut }]", undefined, /"Hut" is listed twice/],
    ["[Hut, Van]", undefined, /wifi: must be/],
    ["[]", undefined, /lists no network/],
    [`[${nine}]`, undefined, /8 networks at most/],
  ]) {
    t.throws(() => read(t, wifi, filed), { message });
  }
});

test("a change from one network to several shows no password", (t) => {
  const fleet = read(t, "{ ssid: Hut, password: first word }");
  const changes = changesSince(fleet);
  fleet.wifi = [fleet.wifi, { ssid: "Van", password: "second word" }];
  t.regex(JSON.stringify(changes()), /wifi.2.password/);
  t.notRegex(JSON.stringify(changes()), / word/);
});
