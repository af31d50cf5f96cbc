import { crc32 } from "node:zlib";
import test from "ava";
import fc from "fast-check";
import { VirtualStorage } from "../../host-sim/simulator/board/virtual-storage.js";
import { ChoiceStore } from "../../src/choice-store.js";
import { fromHex, toHex } from "../../src/wire/text.js";

function withCrc(body) {
  const bytes = Buffer.concat([body, Buffer.alloc(4)]);
  bytes.writeUInt32BE(crc32(body), body.length);
  return bytes;
}

function copyOf(storage) {
  const copy = new VirtualStorage();
  for (const [key, bytes] of storage.records) copy.write(key, bytes);
  return copy;
}

/** The record that saving these choices writes. */
function written(storage, choices) {
  const before = [...storage.records.values()];
  new ChoiceStore(storage).save(choices);
  return [...storage.records.values()].find((record) => !before.includes(record));
}

test("a version 1 record opens whole, and the next write is version 2", (t) => {
  const storage = new VirtualStorage();
  storage.write("choices0", withCrc(fromHex("0100056f7073")));
  const store = new ChoiceStore(storage);
  t.deepEqual(store.saved, { volume: 5, callType: "normal", group: "ops" });
  t.true(store.save({ ...store.saved, callType: "imminent-peril" }));
  t.is(toHex(storage.read("choices1")), toHex(withCrc(fromHex("020105016f7073"))));
});

test("version 2 is these bytes, both ways", (t) => {
  const record = withCrc(fromHex("020005026f7073"));
  const [written, read] = [new VirtualStorage(), new VirtualStorage()];
  new ChoiceStore(written).save({ volume: 5, callType: "emergency", group: "ops" });
  t.is(toHex(written.read("choices0")), toHex(record));
  read.write("choices0", record);
  t.deepEqual(new ChoiceStore(read).saved, { volume: 5, callType: "emergency", group: "ops" });
});

test("a power cut at any byte of any write leaves the choice before it", (t) => {
  const storage = new VirtualStorage();
  for (let write = 0; write < 300; write++) {
    const choices = { volume: write % 11, callType: "normal", group: `équipe ${write}` };
    t.true(new ChoiceStore(storage).save(choices));
    const next = { volume: 1, callType: "normal", group: "never kept" };
    const record = written(copyOf(storage), next);
    for (const kept of record.keys()) {
      const torn = copyOf(storage);
      torn.tearNextWrite(kept);
      t.false(new ChoiceStore(torn).save(next));
      // Erased flash reads as FF, which now and then is the checksum's own last byte.
      const isWhole = record.subarray(kept).every((byte) => byte === 0xff);
      t.deepEqual(new ChoiceStore(torn).saved, isWhole ? next : choices);
    }
  }
});

test("a record with any one byte wrong is passed over for the one before it", (t) => {
  const storage = new VirtualStorage();
  const store = new ChoiceStore(storage);
  store.save({ volume: 2, callType: "normal", group: "old" });
  store.save({ volume: 9, callType: "normal", group: "new" });
  const record = Uint8Array.from(storage.read("choices1"));
  for (const at of record.keys()) {
    storage.write("choices1", record.with(at, record[at] ^ 4));
    t.deepEqual(
      new ChoiceStore(storage).saved,
      { volume: 2, callType: "normal", group: "old" },
      `byte ${at}`,
    );
  }
});

test("a newer version is refused and left as it is", (t) => {
  const storage = new VirtualStorage();
  storage.write("choices1", withCrc(fromHex("0309aabbcc")));
  const store = new ChoiceStore(storage);
  t.like(store, { tooNew: true, saved: undefined });
  t.false(store.save({ volume: 1, callType: "normal", group: "ops" }));
  t.deepEqual([...storage.records.keys()], ["choices1"]);
});

test("no stored bytes make it throw", (t) => {
  const bytes = fc.uint8Array({ maxLength: 300 });
  const record = fc.oneof(
    bytes,
    bytes.map((body) => withCrc(Uint8Array.of(1, ...body))),
    bytes.map((body) => withCrc(Uint8Array.of(2, ...body))),
  );
  fc.assert(
    fc.property(record, record, (even, odd) => {
      const storage = new VirtualStorage();
      storage.write("choices0", even);
      storage.write("choices1", odd);
      new ChoiceStore(storage).save({ volume: 3, callType: "normal", group: "ops" });
      t.deepEqual(new ChoiceStore(storage).saved, { volume: 3, callType: "normal", group: "ops" });
    }),
    { seed: 1, numRuns: 500 },
  );
});
