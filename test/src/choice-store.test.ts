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

test("version 1 is these bytes, both ways", (t) => {
  const record = withCrc(fromHex("0100056f7073"));
  const [written, read] = [new VirtualStorage(), new VirtualStorage()];
  new ChoiceStore(written).save({ volume: 5, group: "ops" });
  t.is(toHex(written.read("choices0")), toHex(record));
  read.write("choices0", record);
  t.deepEqual(new ChoiceStore(read).saved, { volume: 5, group: "ops" });
});

test("a power cut at any byte of any write leaves the choice before it", (t) => {
  const storage = new VirtualStorage();
  for (let write = 0; write < 600; write++) {
    const choices = { volume: write % 11, group: `équipe ${write}` };
    t.true(new ChoiceStore(storage).save(choices));
    storage.tearNextWrite(write % 12);
    t.false(new ChoiceStore(storage).save({ volume: 1, group: "never kept" }));
    t.deepEqual(new ChoiceStore(storage).saved, choices);
  }
});

test("a newer version is refused and left as it is", (t) => {
  const storage = new VirtualStorage();
  storage.write("choices1", withCrc(fromHex("0209aabbcc")));
  const store = new ChoiceStore(storage);
  t.like(store, { tooNew: true, saved: undefined });
  t.false(store.save({ volume: 1, group: "ops" }));
  t.deepEqual([...storage.records.keys()], ["choices1"]);
});

test("no stored bytes make it throw", (t) => {
  const bytes = fc.uint8Array({ maxLength: 300 });
  const record = fc.oneof(
    bytes,
    bytes.map((body) => withCrc(Uint8Array.of(1, ...body))),
  );
  fc.assert(
    fc.property(record, record, (even, odd) => {
      const storage = new VirtualStorage();
      storage.write("choices0", even);
      storage.write("choices1", odd);
      new ChoiceStore(storage).save({ volume: 3, group: "ops" });
      t.deepEqual(new ChoiceStore(storage).saved, { volume: 3, group: "ops" });
    }),
    { seed: 1, numRuns: 500 },
  );
});
