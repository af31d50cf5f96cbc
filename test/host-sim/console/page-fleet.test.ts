import test from "ava";
import { chooseUsers } from "../../../host-sim/console/page-fleet.js";
import { startLive } from "../../../host-sim/console/start-live.js";
import { fleetFrom } from "../../../host-sim/fleet/read-fleet.js";

test("--user matches a name as a file does, and suggests the nearest", (t) => {
  const fleet = fleetFrom({ users: { ana: {}, Zoë: {} }, groups: {} });
  t.deepEqual(chooseUsers(fleet, ["ZOE\u0308"], false), [fleet.users.get("Zoë")]);
  t.throws(() => chooseUsers(fleet, ["anna"], false), { message: /did you mean "ana"/ });
});

test("a fleet file after --user is not taken for a user of the demo fleet", (t) =>
  t.throwsAsync(startLive(undefined, { user: ["ana", "fleet.yaml"] }), {
    message: /put "fleet.yaml" before it/,
  }));
