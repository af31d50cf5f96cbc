import test from "ava";
import fc from "fast-check";
import { mcpttId, nameOf } from "../../../src/wire/mcptt-id.js";

const check = (t, property) => t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 1000 }));

test("a name is escaped as in any URI", (t) => {
  t.is(mcpttId("ana", "fleet.example"), "sip:ana@fleet.example");
  t.is(mcpttId("Zoë <1>@\r\n", "d"), "sip:Zo%C3%AB%20%3C1%3E%40%0D%0A@d");
});

test("any name gives a URI of harmless characters, and is read back from it", (t) => {
  const name = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: "binary-ascii" }));
  const holds = (name) =>
    /^sip:[\w.~%-]*@d$/.test(mcpttId(name, "d")) && nameOf(mcpttId(name, "d")) === name;
  check(t, fc.property(name, holds));
});

test("a broken URI still gives a name to show", (t) => {
  t.is(nameOf("ana"), "ana");
  t.is(nameOf("sip:ana"), "ana");
  t.is(nameOf("sip:100%@d"), "100%");
  t.is(nameOf("sip:%zz%4@d"), "%zz%4");
  t.is(nameOf("sip:%ff%2541@d"), "\ufffd%41");
  t.is(nameOf("ana@d:5060"), "ana");
});

test("any text gives a name no longer than itself", (t) => {
  const text = fc.string({ unit: fc.constantFrom(..."%%:@aF09é😀\0", "\ud800"), maxLength: 30 });
  check(
    t,
    fc.property(text, (uri) => nameOf(uri).length <= uri.length),
  );
});
