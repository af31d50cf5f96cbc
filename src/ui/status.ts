import type { Shows } from "../../hal/ports/display.js";
import type { Call, Service } from "../call/call.js";
import type { Request, Talker } from "../floor/machine.js";
import type { CallType } from "../floor/rank.js";

/** What a floor machine says of itself. */
export interface FloorStatus {
  readonly request: Request;
  readonly talker: Talker | undefined;
  readonly overriding: Talker | undefined;
}

/** All that the screen, the light, the alerts and the menu are decided from. */
export interface Status extends FloorStatus {
  readonly service: Service;
  readonly call: Call | undefined;
  /** The URI of a private call that is being placed. */
  readonly calling: string | undefined;
  readonly group: string | undefined;
  readonly offNetwork: boolean;
  readonly encrypted: boolean;
  /** The type of this user's own requests. */
  readonly callType: CallType;
  /** The type of an off-network group's call, which any member can raise. */
  readonly groupCallType: CallType;
  readonly overridingOnly: boolean;
  readonly volume: number;
}

export function showsOf(status: Status): Shows {
  return !status.call && status.request.state === "none" ? "no-service" : showsInCall(status);
}

export function showsInCall({ request, talker, overriding }: FloorStatus): Shows {
  switch (request.state) {
    case "none":
      return talker || overriding ? "listening" : "idle";
    case "talking":
      return overriding ? "talking-overridden" : "talking";
    case "no-answer":
      return "no-service";
    default:
      return request.state;
  }
}

/** In a private call, placing one, or listening to one. */
export function isInPrivate({ call, calling }: Status): boolean {
  return calling !== undefined || (call !== undefined && call.kind !== "group");
}

/** The most urgent type of call that is going on. */
export function urgencyOf(status: Status): CallType {
  const { callType, groupCallType, talker, overriding } = status;
  const types = [callType, groupCallType, talker?.callType, overriding?.callType];
  if (types.includes("emergency")) return "emergency";
  return types.includes("imminent-peril") ? "imminent-peril" : "normal";
}
