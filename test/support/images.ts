// Images in ESP-IDF's formats, with noise for code. `esptool image-info` accepts them.
import { createHash } from "node:crypto";
import { partitionsCsv } from "../../host-sim/device/partitions.js";

const TYPES = { app: 0, data: 1 };
const SUBTYPES = { ota: 0, phy: 1, nvs: 2, undefined: 6, ota_0: 0x10, ota_1: 0x11 };

/** One segment, a checksum and a SHA-256. */
function program(contents, { chipId, flashMb }) {
  const code = Buffer.concat([contents, Buffer.alloc(-contents.length & 3)]);
  const header = Buffer.alloc(32);
  header.set([0xe9, 1, 2, Math.log2(flashMb) << 4]);
  header.writeUInt16LE(chipId, 12);
  header[23] = 1;
  header.writeUInt32LE(0x3fc90000, 24);
  header.writeUInt32LE(code.length, 28);
  const padding = Buffer.alloc(16 - (code.length % 16));
  padding[padding.length - 1] = code.reduce((sum, byte) => sum ^ byte, 0xef);
  const body = Buffer.concat([header, code, padding]);
  return Buffer.concat([body, createHash("sha256").update(body).digest()]);
}

function table(flashMb) {
  const rows = partitionsCsv(flashMb).trim().split("\n");
  const entries = rows.map((row) => {
    const [name, type, subtype, offset, size] = row.split(/, ?/);
    const entry = Buffer.alloc(32);
    entry.set([0xaa, 0x50, TYPES[type], SUBTYPES[subtype]]);
    entry.writeUInt32LE(Number(offset), 4);
    entry.writeUInt32LE(Number(size), 8);
    entry.write(name, 12);
    return entry;
  });
  return Buffer.concat(entries);
}

export function imageFor(board, options = {}) {
  const { version = "1.0.0", chipId = 9, flashMb = 4, bytes = 40_000 } = options;
  const noise = createHash("shake128", { outputLength: bytes }).update(version).digest();
  const label = Buffer.from(options.label ?? `Keyup image ${board} ${version};\0`);
  const start = Buffer.alloc(0x40000, 0xff);
  start.set(program(noise.subarray(0, 1000), { chipId, flashMb }), chipId === 0 ? 0x1000 : 0);
  start.set(table(flashMb), 0x8000);
  return Buffer.concat([start, program(Buffer.concat([label, noise]), { chipId, flashMb })]);
}
