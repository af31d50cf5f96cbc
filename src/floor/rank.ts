import { type FloorFields, INDICATOR } from "../wire/floor-message.js";

export type CallType = "normal" | "imminent-peril" | "emergency";
export type UrgentType = Exclude<CallType, "normal">;
export type OverrideMode = "revoke" | "dual" | "none";

export const URGENT_TYPES: readonly UrgentType[] = Object.freeze(["emergency", "imminent-peril"]);

/** What the administrator has set for one participant. */
export interface Member {
  readonly uri: string;
  /** 1 to 255; higher wins. */
  readonly priority: number;
  readonly mayOverride: boolean;
  readonly receiveOnly: boolean;
  /** Without it, every urgent type. */
  readonly mayDeclare?: readonly UrgentType[];
  /** An LMR radio: once keyed, it transmits whatever it is told. */
  readonly unstoppable?: boolean;
}

/** What the administrator has set for one call. */
export interface FloorRules {
  /** Lowest rank first. It always lists `normal`. */
  readonly callTypes: readonly CallType[];
  readonly override: OverrideMode;
  /** 0 denies instead of queueing. */
  readonly queueLimit: number;
  readonly talkLimitMs: number;
}

/** A request for the floor, once the arbiter has weighed it. */
export interface Claim {
  readonly member: Member;
  readonly ssrc: number;
  readonly callType: CallType;
  readonly priority: number;
  /** Call type first, then priority, as one number; higher wins. */
  readonly rank: number;
  readonly mayOverride: boolean;
}

/** Weighs a request. It may claim less than the member's priority and rights, never more. */
export function claimOf(
  member: Member,
  ssrc: number,
  request: FloorFields,
  rules: FloorRules,
): Claim {
  const { callTypes } = rules;
  const callType = allowedType(callTypeOf(request), member, rules);
  const level = callTypes.indexOf(callType);
  const priority = Math.min(request.priority ?? member.priority, member.priority);
  const mayOverride = member.mayOverride || level > callTypes.indexOf("normal");
  return { member, ssrc, callType, priority, rank: level * 256 + priority, mayOverride };
}

/** A type that the fleet does not rank, or that the member may not declare, counts as normal. */
export function allowedType(asked: CallType, member: Member, { callTypes }: FloorRules): CallType {
  return callTypes.includes(asked) && mayDeclare(member, asked) ? asked : "normal";
}

export function mayDeclare(member: Member, callType: CallType): boolean {
  return callType === "normal" || (member.mayDeclare ?? URGENT_TYPES).includes(callType);
}

export function callTypeOf({ indicator = 0 }: FloorFields): CallType {
  if (indicator & INDICATOR.emergency) return "emergency";
  return indicator & INDICATOR.imminentPeril ? "imminent-peril" : "normal";
}

export function indicatorOf(callType: CallType): number {
  if (callType === "emergency") return INDICATOR.emergency;
  return callType === "imminent-peril" ? INDICATOR.imminentPeril : INDICATOR.normal;
}

/** The whole Floor Indicator of a message about a claim or a talker, or about nobody. */
export function indicatorFor(
  about: Pick<Claim, "callType"> | undefined,
  { queueLimit }: FloorRules,
  dual = false,
): number {
  const queueing = queueLimit > 0 ? INDICATOR.queueing : 0;
  return indicatorOf(about?.callType ?? "normal") | queueing | (dual ? INDICATOR.dual : 0);
}
