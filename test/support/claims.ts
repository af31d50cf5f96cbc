import { claimOf, indicatorOf } from "../../src/floor/rank.js";

export const RULES = {
  callTypes: ["normal", "imminent-peril", "emergency"],
  override: "revoke",
  queueLimit: 8,
  talkLimitMs: 30000,
};

export const uriOf = (name) => `sip:${name}@fleet.example`;
export const ssrcOf = (name) => Number.parseInt(name, 36);

/** A weighed request. `asks` is the priority that it claims. */
export function claim(name, priority, options = {}) {
  const { asks, callType = "normal", callTypes = RULES.callTypes, ssrc, ...rest } = options;
  const member = { uri: uriOf(name), priority, mayOverride: true, receiveOnly: false, ...rest };
  const request = { priority: asks, indicator: indicatorOf(callType) };
  return claimOf(member, ssrc ?? ssrcOf(name), request, { ...RULES, callTypes });
}
