import type { CallType } from "../../src/floor/rank.js";
import type { DenialReason, EndReason, ServerEvent, UpdateState } from "./events.js";

const URGENCY: Record<CallType, string> = {
  normal: "",
  "imminent-peril": "IMMINENT PERIL: ",
  emergency: "EMERGENCY: ",
};

const DENIALS: Record<DenialReason, string> = {
  busy: "someone else has the floor",
  "queue-full": "the queue is full",
  "receive-only": "may only listen",
  other: "the request cannot be met",
};

const ENDS: Record<EndReason, string> = {
  released: "released the floor",
  left: "left with the floor",
  overridden: "is overridden",
  "talk-limit": "timed out at the talk limit",
  silent: "timed out, since no voice came",
  dispatcher: "is cut off by a dispatcher",
};

const UPDATES: Record<UpdateState, string> = {
  offered: "is offered",
  "in-use": "runs",
  failed: "had no service, and went back from",
  withheld: "is not offered",
};

const DEEDS = { listens: "listens", "cut-off": "cuts off ", acknowledged: "acknowledges " };

const CALLS = { private: "a private call with ", monitor: "as a discreet listener the call of " };

/** One line of the server's log. It holds the fleet's names, and no text off the network. */
export function eventText(event: ServerEvent): string {
  switch (event.type) {
    case "registered":
    case "unregistered":
      return `${event.user} ${event.type} from ${event.from}`;
    case "signed-in":
      return `${event.user} signed in to the console from ${event.from}`;
    case "lost":
      return `${event.user} has stopped answering`;
    case "low-battery":
      return `${event.user} has a low battery: ${event.percent} %`;
    case "dispatch":
      return `${event.call}: dispatcher ${event.user} ${DEEDS[event.did]}${event.of ?? ""}`;
    case "joined":
    case "left":
      return `${event.user} ${event.type} ${event.kind ? CALLS[event.kind] : ""}${event.call}`;
    case "refused":
      return `refused ${event.from}: ${event.reason}`;
    case "floor": {
      const [talker, overridden] = event.talkers;
      const floor = talker === undefined ? "idle" : `${talker} talks`;
      const under = overridden === undefined ? "" : ` over ${overridden}`;
      const queue = event.queue.length === 0 ? "" : `; queued: ${event.queue.join(", ")}`;
      return `${event.call}: ${floor}${under}${queue}`;
    }
    case "called":
      return `${about(event)} calls ${event.callee}`;
    case "granted": {
      const how = event.over === undefined ? "is granted" : `overrides ${event.over}`;
      return `${about(event)} ${how} at priority ${event.priority}`;
    }
    case "queued":
      return `${about(event)} is queued at position ${event.position}`;
    case "denied":
      return `${about(event)} is denied: ${DENIALS[event.reason]}`;
    case "ended":
      return `${event.call}: ${event.user} ${ENDS[event.reason]}, after ${(event.talkedMs / 1000).toFixed(1)} s`;
    case "update": {
      const what = event.what === "settings" ? "the new settings" : `firmware ${event.version}`;
      return `${event.user} ${UPDATES[event.state]} ${what}${event.reason ? `: ${event.reason}` : ""}`;
    }
    case "recorded":
      return `recorded ${event.file}`;
    case "changed":
      return `changed ${event.setting}: ${event.change}`;
    case "notice":
    case "warning":
      return event.text;
  }
}

function about(event: { call: string; user: string; callType: CallType }): string {
  return `${event.call}: ${URGENCY[event.callType]}${event.user}`;
}
