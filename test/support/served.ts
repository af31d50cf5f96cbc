import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { eventText } from "../../host-sim/server/event-text.js";
import { run } from "./run.js";

/**
 * Runs `steps`, each a time in ms and its actions, and keeps the server's log as `lines`. The step
 * `{ fleet }` is the fleet file saved anew: the server takes it up, and the handsets are not told.
 */
export function runServed(fleet, steps, endMs) {
  const lines = [];
  const events = [];
  const log = (_node, event) => {
    events.push(event);
    lines.push(eventText(event));
  };
  const file = {
    fleet,
    duration: `${endMs}ms`,
    steps: steps.filter(([, it]) => !it.fleet).map(([atMs, it]) => ({ at: `${atMs}ms`, ...it })),
  };
  const prepare = ({ scheduler, infrastructure }) => {
    for (const [atMs, it] of steps) {
      if (it.fleet) scheduler.alarm(() => infrastructure.takeUp(fleetFrom(it.fleet))).set(atMs);
    }
  };
  return { ...run(file, { observers: [{ log }], prepare }), lines, events };
}
