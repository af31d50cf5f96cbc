import type { ServerEvent } from "./events.js";

/** One line of the server's log. It holds the fleet's names, and no text off the network. */
export function eventText(event: ServerEvent): string {
  switch (event.type) {
    case "registered":
    case "unregistered":
      return `${event.user} ${event.type} from ${event.from}`;
    case "joined":
    case "left":
      return `${event.user} ${event.type} ${event.call}`;
    case "refused":
      return `refused ${event.from}: ${event.reason}`;
    case "floor": {
      const [talker, overridden] = event.talkers;
      const floor = talker === undefined ? "idle" : `${talker} talks`;
      const under = overridden === undefined ? "" : ` over ${overridden}`;
      const queue = event.queue.length === 0 ? "" : `; queued: ${event.queue.join(", ")}`;
      return `${event.call}: ${floor}${under}${queue}`;
    }
  }
}
