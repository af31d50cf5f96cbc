import test from "ava";
import { judge } from "../../../src/floor/policy.js";
import { RequestQueue } from "../../../src/floor/queue.js";
import { DENY_CAUSE } from "../../../src/wire/floor-message.js";
import { claim, RULES } from "../../support/claims.js";

const verdict = (override, request, talker, simultaneous = false) =>
  judge(request, talker, simultaneous, { ...RULES, override });
const talker = claim("ana", 10);
const radio = (priority) => claim("truck", priority, { unstoppable: true });

test("a request may claim less than the fleet allows, never more", (t) => {
  t.is(claim("ana", 10, { asks: 200 }).priority, 10);
  t.is(claim("ana", 10, { asks: 3 }).priority, 3);
});

test("call type counts before priority, in the fleet's order", (t) => {
  const rank = (callType, priority, callTypes) =>
    claim("ana", priority, { callType, callTypes }).rank;
  t.true(rank("emergency", 1) > rank("imminent-peril", 255));
  t.true(rank("imminent-peril", 1) > rank("normal", 255));
  const swapped = ["normal", "emergency", "imminent-peril"];
  t.true(rank("imminent-peril", 1, swapped) > rank("emergency", 255, swapped));
  t.is(rank("emergency", 7, ["normal"]), rank("normal", 7, ["normal"]));
});

test("only a strictly higher rank overrides, as the mode says", (t) => {
  t.is(verdict("revoke", claim("ben", 1), undefined), "grant");
  t.is(verdict("revoke", claim("ben", 11), talker), "replace");
  t.is(verdict("dual", claim("ben", 11), talker), "override");
  t.is(verdict("none", claim("ben", 11, { callType: "emergency" }), talker), "wait");
  t.is(verdict("revoke", claim("ben", 10), talker), "wait");
});

test("an urgent call overrides for a user who otherwise may not", (t) => {
  t.is(verdict("revoke", claim("ben", 99, { mayOverride: false }), talker), "wait");
  const urgent = claim("ben", 1, { mayOverride: false, callType: "imminent-peril" });
  t.is(verdict("revoke", urgent, talker), "replace");
});

test("a receive-only member is never granted", (t) => {
  const request = claim("ben", 255, { receiveOnly: true, callType: "emergency" });
  t.is(verdict("revoke", request, undefined), "receive-only");
});

test("of simultaneous requests the higher rank is left alone, in every mode", (t) => {
  for (const mode of ["revoke", "dual", "none"]) {
    t.is(verdict(mode, claim("ben", 11, { mayOverride: false }), talker, true), "replace");
    t.is(verdict(mode, claim("ben", 10), talker, true), "wait");
  }
});

test("a radio that keys as another is granted goes on, in a dual group only", (t) => {
  t.is(verdict("dual", radio(5), talker, true), "join");
  t.is(verdict("dual", radio(50), talker, true), "override");
  t.is(verdict("dual", talker, radio(5), true), "override");
  t.is(verdict("dual", radio(5), talker, false), "wait");
  t.is(verdict("revoke", radio(5), talker, true), "wait");
});

test("the queue goes by rank, then arrival, and a repeat keeps its place", (t) => {
  const queue = new RequestQueue(3);
  const [ana, ben, cy] = [claim("ana", 5), claim("ben", 5), claim("cy", 9)];
  for (const request of [ana, ben, cy, ana]) t.true(queue.add(request));
  t.deepEqual(queue.claims, [cy, ana, ben]);
  t.false(queue.add(claim("dee", 99)));
  t.is(queue.denyCause, DENY_CAUSE.queueFull);
  t.is(new RequestQueue(0).denyCause, DENY_CAUSE.anotherHasPermission);
});
