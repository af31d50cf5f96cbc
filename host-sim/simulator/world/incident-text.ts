import type { Command } from "../../../src/command.js";
import type { Action, GatewayChange, Network } from "../scenario/scenario.js";

export type Incident = Exclude<Action, { readonly do: "press" | "release" | "expect" }>;

const percent = (chance: number): string => `${Number((chance * 100).toFixed(3))} %`;

const NETWORK_WORDS: Readonly<Record<keyof Network, (value: number) => string>> = {
  delayMs: (ms) => `delay ${ms} ms`,
  jitterMs: (ms) => `jitter ${ms} ms`,
  loss: (chance) => `loss ${percent(chance)}`,
  burst: (length) => `bursts of ${length}`,
  duplicate: (chance) => `duplicates ${percent(chance)}`,
  bunchMs: (ms) => `bunches every ${ms} ms`,
  beaconMs: (ms) => `beacons every ${ms} ms`,
  rangeM: (metres) => (Number.isFinite(metres) ? `range ${metres} m` : "unlimited range"),
};

/** A step in a few words, for a report. */
export function incidentText(action: Incident): string {
  switch (action.do) {
    case "command":
      return `${action.user} ${commandText(action.command)}`;
    case "tap":
      return `${action.user} taps ${action.button}`;
    case "hold":
      return `${action.user} holds ${action.button}`;
    case "letGo":
      return `${action.user} lets go of ${action.button}`;
    case "gesture":
      return `${action.user} makes the ${action.gesture} gesture`;
    case "cut":
    case "restore":
      return `${action.do} ${action.users.join(", ")}`;
    case "block":
    case "unblock":
      return `${action.do} ${action.from} to ${action.to}`;
    case "move":
      return `${action.user} moves to ${action.position[0]} m, ${action.position[1]} m`;
    case "drift":
      return `${action.user} drifts by ${action.ppm} ppm`;
    case "battery":
      return `${action.user} has ${action.percent} % of battery`;
    case "stall":
      return `stall for ${action.forMs} ms`;
    case "gateway":
      return gatewayText(action.change);
    case "roam":
      return `${action.user} roams for ${action.forMs} ms`;
    case "freeze":
      return `${action.user} freezes for ${action.forMs} ms`;
    case "nat":
      return `${action.user} is behind a new NAT`;
    case "restart":
      return `restart ${action.user}`;
    case "restartNode":
      return `restart ${action.node}`;
    case "network":
      return Object.entries(action.change)
        .map(([key, value]) => NETWORK_WORDS[key as keyof Network](value))
        .join(", ");
  }
}

function gatewayText({ bunchMs, stallMs, losesEnd }: GatewayChange): string {
  const habits = [
    bunchMs !== undefined && (bunchMs > 0 ? `sends ${bunchMs} ms at a time` : "sends evenly"),
    stallMs !== undefined && `stalls for ${stallMs} ms`,
    losesEnd !== undefined && `${losesEnd ? "loses" : "sends"} its last packets`,
  ];
  return `the gateway ${habits.filter(Boolean).join(", ")}`;
}

function commandText(command: Command): string {
  switch (command.do) {
    case "select":
      return `selects ${command.group}`;
    case "volume":
      return `sets volume ${command.level}`;
    case "choose":
      return `chooses ${command.overridingOnly ? "overriding only" : "the default"}`;
    case "callType":
      return `sets call type ${command.callType}`;
    case "call":
      return `calls ${command.user}`;
    case "hangUp":
      return "hangs up";
  }
}
