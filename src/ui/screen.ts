// Words the handset's status for the screen.
import type { MenuView, Screen } from "../../hal/ports/display.js";
import type { CallFailure } from "../call/call.js";
import type { Talker } from "../floor/machine.js";
import type { UrgentType } from "../floor/rank.js";
import { DENY_CAUSE } from "../wire/floor-message.js";
import { nameOf } from "../wire/mcptt-id.js";
import type { Gauges } from "./gauges.js";
import { LOOKS, type Look, TIME_WARNING } from "./look.js";
import { othersUrgency, type Status, showsOf } from "./status.js";

const DENY_REASONS: Readonly<Record<number, string>> = Object.freeze({
  [DENY_CAUSE.anotherHasPermission]: "Channel busy",
  [DENY_CAUSE.internalError]: "Server error",
  [DENY_CAUSE.onlyOneParticipant]: "Nobody else here",
  [DENY_CAUSE.retryAfter]: "Try again later",
  [DENY_CAUSE.receiveOnly]: "Receive only",
  [DENY_CAUSE.noResources]: "Network busy",
  [DENY_CAUSE.queueFull]: "Queue full",
});

export const CALL_FAILURES: Readonly<Record<CallFailure, string>> = Object.freeze({
  busy: "User busy",
  unknown: "Unknown user",
  unreachable: "User unreachable",
  refused: "Call refused",
  "group-emergency": "Group emergency",
});

const BADGES: Readonly<Record<UrgentType, string>> = Object.freeze({
  emergency: "EMERGENCY",
  "imminent-peril": "PERIL",
});

/** What the screen holds besides the status. */
export interface Extras {
  readonly nowMs: number;
  readonly notice: string | undefined;
  readonly gauges: Pick<Gauges, "batteryPercent" | "isBatteryLow" | "bars">;
  readonly menu: MenuView | undefined;
}

function lookOf(status: Status): Look {
  const shows = showsOf(status);
  const { request } = status;
  if (request.state !== "talking" || !request.warned) return LOOKS[shows];
  return TIME_WARNING;
}

export function screenOf(status: Status, { nowMs, notice, gauges, menu }: Extras): Screen {
  const { request } = status;
  const { headline, colour, ink } = lookOf(status);
  const queuePosition = request.state === "queued" ? request.position : undefined;
  const limited = request.state === "talking" && Number.isFinite(request.endsAtMs);
  const isBetweenCalls = !status.call && !status.standby && status.service === "ready";
  const joining = request.state === "none" && (status.calling !== undefined || isBetweenCalls);
  return {
    shows: showsOf(status),
    colour,
    ink,
    title: titleOf(status),
    headline: joining
      ? joiningHeadline(status)
      : headline + (queuePosition === undefined ? "" : ` ${queuePosition}`),
    lines: [notice, reasonOf(status), ...talkerLines(status)]
      .filter((line) => line !== undefined)
      .slice(0, 2),
    badges: badgesOf(status, gauges.isBatteryLow),
    queuePosition,
    secondsLeft: limited ? Math.max(0, Math.ceil((request.endsAtMs - nowMs) / 1000)) : undefined,
    link: linkOf(status),
    bars: gauges.bars,
    encrypted: status.encrypted,
    batteryPercent: gauges.batteryPercent,
    menu,
  };
}

function joiningHeadline({ calling, group }: Status): string {
  if (calling !== undefined) return "CALLING";
  return group === undefined ? "NO GROUP" : "JOINING";
}

function titleOf({ call, calling, group, names }: Status): string {
  if (calling !== undefined) return nameOf(calling, names);
  return call && call.kind !== "group" ? nameOf(call.uri, names) : (group ?? "No group");
}

function reasonOf({ request, call, standby, service, encrypted }: Status): string | undefined {
  if (request.state === "denied") return DENY_REASONS[request.cause] ?? "No permission";
  if (request.state === "timed-out") return "Release the button";
  if (call || standby) return request.state === "no-answer" ? "No answer" : undefined;
  if (service === "down") return "No network";
  if (service === "refused") return "Not admitted";
  if (service === "name-in-use") return "Name in use";
  if (service === "no-media") return encrypted ? "No audio: old key?" : "No audio path";
  return service === "searching" ? "Searching" : undefined;
}

function talkerLines({ request, talker, overriding, names }: Status): (string | undefined)[] {
  const over = overriding && nameOfTalker(overriding, names);
  const ordinary = talker && nameOfTalker(talker, names);
  if (request.state === "talking" && over !== undefined) return [`${over} overrides`];
  if (request.state === "talking" && ordinary !== undefined) return [`with ${ordinary}`];
  return [over, ordinary];
}

function nameOfTalker({ uri }: Pick<Talker, "uri">, names: Status["names"]): string {
  return uri === undefined ? "Unknown talker" : nameOf(uri, names);
}

function badgesOf(status: Status, isBatteryLow: boolean): string[] {
  const { callType, isOverruled } = status;
  const others = othersUrgency(status);
  const badges: string[] = [];
  // The bare word is kept for the rank of this user's own press.
  if (callType !== "normal") badges.push(isOverruled ? "NOT ALLOWED" : BADGES[callType]);
  if (others) badges.push(`${BADGES[others.callType]}: ${nameOfTalker(others, status.names)}`);
  if (status.call?.kind === "private" || status.calling !== undefined) badges.push("PRIVATE");
  if (status.call?.kind === "monitor") badges.push("MONITOR");
  if (status.call?.isRecorded) badges.push("REC");
  if (isBatteryLow) badges.push("LOW BATTERY");
  if (status.volume === 0) badges.push("MUTED");
  if (status.overridingOnly) badges.push("OVERRIDING ONLY");
  return badges;
}

function linkOf({ service, offNetwork }: Status): Screen["link"] {
  if (service === "down") return "down";
  if (service !== "ready") return "searching";
  return offNetwork ? "direct" : "server";
}
