import type { Call } from "./call/call.js";
import type { FloorMachine, FloorOutput } from "./floor/machine.js";
import { OffNetworkFloor } from "./floor/off-network/machine.js";
import { OnNetworkFloor } from "./floor/on-network/machine.js";
import { OpenLine } from "./floor/open-line.js";
import type { GroupSettings, Settings } from "./settings.js";
import { itemWithUri } from "./wire/stored-settings.js";

/** A new floor machine of the kind that a call needs. `group` is the selected one. */
export function machineFor(
  call: Call,
  group: GroupSettings | undefined,
  { self, timers }: Settings,
  output: FloorOutput,
  nowMs: number,
): FloorMachine {
  if (!call.hasFloor) return new OpenLine(call.uri, self.receiveOnly, output);
  if (call.kind === "group" && group?.mode === "off-network") {
    // The group may give this user another priority.
    const member = itemWithUri(group.members, self.uri) ?? self;
    const setup = { self: member, ssrc: call.ssrc, group, timers, link: call };
    return new OffNetworkFloor(setup, output, nowMs);
  }
  return new OnNetworkFloor(call, timers, output, self.uri).open();
}
