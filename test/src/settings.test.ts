import test from "ava";
import { startingGroup } from "../../src/settings.js";

const groups = [
  { name: "ops", mode: "on-network" },
  { name: "field", mode: "off-network" },
  { name: "hill", mode: "off-network" },
];

test("a handset starts in the chosen or the first group that can have service", (t) => {
  const start = (server, chosen) => startingGroup({ groups, server }, chosen).name;
  const server = { address: "10.0.0.1", port: 5060 };
  t.deepEqual(
    [start(server), start(server, "hill"), start(server, "gone")],
    ["ops", "hill", "ops"],
  );
  t.deepEqual(
    [start(undefined), start(undefined, "hill"), start(undefined, "ops")],
    ["field", "hill", "field"],
  );
});
