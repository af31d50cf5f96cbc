import { isUtf8 } from "node:buffer";
import test from "ava";
import fc from "fast-check";
import { decodeUtf8, encodeUtf8, fromHex, toHex } from "../../../src/wire/text.js";

const check = (t, property) => t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 1000 }));
const ascii = fc.string({ unit: "binary-ascii", maxLength: 70, size: "max" });
const unicode = fc.string({ unit: "binary" });
const loneSurrogate = fc
  .integer({ min: 0xd800, max: 0xdfff })
  .map((code) => String.fromCharCode(code));
const joined = (...parts) =>
  fc.array(fc.oneof(...parts), { maxLength: 4 }).map((all) => all.join(""));

test("any text encodes as TextEncoder does it", (t) => {
  const agrees = (text) => Buffer.compare(encodeUtf8(text), new TextEncoder().encode(text)) === 0;
  check(t, fc.property(joined(ascii, unicode, loneSurrogate), agrees));
});

test("text decodes to itself, wherever its characters fall", (t) => {
  const agrees = (before, text, after) => {
    const bytes = Buffer.from(before + text + after);
    return decodeUtf8(bytes, before.length, bytes.length - after.length) === text;
  };
  check(t, fc.property(ascii, joined(ascii, unicode), ascii, agrees));
});

test("any bytes decode, with a replacement character unless they are valid", (t) => {
  const byte = fc.oneof(
    fc.nat(255),
    fc.constantFrom(0x41, 0x80, 0xa0, 0xbf, 0xc2, 0xe0, 0xed, 0xf0, 0xf4),
  );
  const agrees = (values) => {
    const bytes = Buffer.from(values);
    const text = decodeUtf8(bytes);
    const kept = (whole) => whole.replaceAll("\ufffd", "");
    return kept(text) === kept(bytes.toString()) && (isUtf8(bytes) || text.includes("\ufffd"));
  };
  check(t, fc.property(fc.array(byte, { maxLength: 80, size: "max" }), agrees));
});

test("overlong forms, surrogates and code points past the last are not decoded", (t) => {
  for (const hex of ["c0af", "e080af", "f08080af", "eda080", "f4908080", "e282"])
    t.is(decodeUtf8(fromHex(hex)), "\ufffd".repeat(hex.length / 2));
});

test("a range stops at its end, and at the end of the bytes", (t) => {
  t.is(decodeUtf8(encodeUtf8("a€"), 0, 3), "a\ufffd\ufffd");
  t.is(decodeUtf8(encodeUtf8("abc"), 1, 1e9), "bc");
  t.is(decodeUtf8(encodeUtf8("abc"), 2, 1), "");
});

test("bytes go to hexadecimal and back, in either case", (t) => {
  const agrees = (bytes) =>
    toHex(bytes) === Buffer.from(bytes).toString("hex") &&
    Buffer.compare(fromHex(toHex(bytes).toUpperCase()), bytes) === 0;
  check(t, fc.property(fc.uint8Array(), agrees));
});

test("only whole bytes of digits are hexadecimal", (t) => {
  const text = fc.string({ unit: fc.constantFrom(..."09afAFgx+-. \n٣ａ"), maxLength: 4 });
  const agrees = (hex) => (fromHex(hex) !== undefined) === /^([0-9a-f]{2})*$/i.test(hex);
  check(t, fc.property(text, agrees));
});
