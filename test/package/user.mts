// A user's program. CI compiles and runs it beside the packed package, away from the checkout.
import { type Result, Simulation, simulate } from "keyup-mcptt";
import { OnNetworkFloor as ByPath } from "keyup-mcptt/dist/src/floor/on-network/machine.js";
import fleetSchema from "keyup-mcptt/fleet.schema.json" with { type: "json" };
import { OffNetworkFloor, OnNetworkFloor } from "keyup-mcptt/floor";
import scenarioSchema from "keyup-mcptt/scenario.schema.json" with { type: "json" };
import { decodeFloor, encodeFloor, type FloorMessage } from "keyup-mcptt/wire";

function check(claim: string, holds: boolean): void {
  if (!holds) throw new Error(`Not so: ${claim}`);
}

const result: Result = simulate("crew/scenario.yaml");
check("the starter passes", result.expectations.length > 0 && result.failures.length === 0);
check("dee hears something", result.loudspeaker("dee").some(Boolean));

const crew = new Simulation({ fleet: "crew/fleet.yaml" }).step({ at: "2s", press: "ana" });
check("ana is granted", crew.advance(100).shows("ana") === "talking");

const sent: FloorMessage[] = [];
const terms = { ssrc: 7, priority: 10, roundTripMs: 20, repeatsGrant: false };
const output = { send: (message: FloorMessage) => sent.push(message), changed() {} };
new OnNetworkFloor(terms, {}, output).open().press("normal", 0);
const [request] = sent.flatMap((message) => decodeFloor(encodeFloor(message)) ?? []);
check("a press sends Floor Request", request?.type === "request" && request.priority === 10);
check("the machines are there", ByPath === OnNetworkFloor && "press" in OffNetworkFloor.prototype);

check(
  "the schemas are there",
  "users" in fleetSchema.properties && "steps" in scenarioSchema.properties,
);
