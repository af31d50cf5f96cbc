import test from "ava";
import fc from "fast-check";
import {
  distance16,
  readUint16,
  readUint32,
  writeUint16,
  writeUint32,
} from "../../../src/wire/bytes.js";

const check = (t, property) => t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 500 }));

test("numbers are written and read big-endian and unsigned", (t) => {
  const agrees = (long, short) => {
    const bytes = Buffer.alloc(8);
    writeUint32(bytes, 1, long);
    writeUint16(bytes, 5, short);
    const written = bytes.readUInt32BE(1) === long && bytes.readUInt16BE(5) === short;
    return (
      written &&
      bytes[0] + bytes[7] === 0 &&
      readUint32(bytes, 1) === long &&
      readUint16(bytes, 5) === short
    );
  };
  check(t, fc.property(fc.integer({ min: 0, max: 0xffffffff }), fc.nat(0xffff), agrees));
});

test("the distance between counters holds across a wrap", (t) => {
  const step = fc.integer({ min: -32768, max: 32767 });
  check(
    t,
    fc.property(fc.nat(0xffff), step, (from, by) => distance16((from + by) & 0xffff, from) === by),
  );
});
