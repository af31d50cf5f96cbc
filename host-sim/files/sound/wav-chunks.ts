// Finds the format and the sound in a WAV file. Recorders that write to a pipe, or that are cut off,
// leave sizes that are not true, and the libraries believe them.

const EXTENSIBLE = 0xfffe;
const CHUNK_HEADER_BYTES = 8;
const UNKNOWN_SIZE = 0xffffffff;
const CONTAINERS = ["RIFF", "RIFX", "RF64", "BW64"];

export interface Wav {
  readonly order: "LE" | "BE";
  /** The format's tag, or an extensible file's subformat. */
  readonly format: number;
  readonly channels: number;
  readonly rateHz: number;
  readonly bits: number;
  /** Bytes for each sample, which can be more than its bits need. */
  readonly width: number;
  readonly data: Buffer;
}

/** Undefined if it is no WAV file, or is damaged. */
export function wavOf(file: Buffer): Wav | undefined {
  const bytes = withoutId3(file);
  const container = bytes.toString("latin1", 0, 4);
  if (!CONTAINERS.includes(container) || bytes.toString("latin1", 8, 12) !== "WAVE")
    return undefined;
  const order = container === "RIFX" ? "BE" : "LE";
  const chunks = chunksOf(bytes, order);
  const [fmt, data] = [chunks.get("fmt "), chunks.get("data")];
  if (fmt === undefined || fmt.length < 16 || data === undefined) return undefined;
  const field = (at: number, length: number): number => fmt[`readUInt${order}`](at, length);
  const [tag, channels, rateHz, bits] = [field(0, 2), field(2, 2), field(4, 4), field(14, 2)];
  const [bytesASecond, frameBytes] = [field(8, 4), field(12, 2)];
  const isPadded = bits > 16 && frameBytes === 4 * channels && bytesASecond === rateHz * frameBytes;
  const width = Math.max(Math.ceil(bits / 8), isPadded ? 4 : 0);
  const format = tag === EXTENSIBLE && fmt.length >= 28 ? field(24, 2) || field(26, 2) : tag;
  return { order, format, channels, rateHz, bits, width, data };
}

/** Some taggers put theirs in front. Its size has seven bits in each byte. */
function withoutId3(file: Buffer): Buffer {
  if (file.toString("latin1", 0, 3) !== "ID3") return file;
  return file.subarray(10 + file.subarray(6, 10).reduce((size, byte) => size * 128 + byte, 0));
}

/** The first of each name. */
function chunksOf(bytes: Buffer, order: Wav["order"]): Map<string, Buffer> {
  const chunks = new Map<string, Buffer>();
  const sizeAt = (at: number): number => bytes[`readUInt32${order}`](at + 4);
  const isChunkAt = (at: number): boolean =>
    at + CHUNK_HEADER_BYTES <= bytes.length && /^\w[\w ]{3}$/.test(nameAt(bytes, at));
  for (let at = 12; at + CHUNK_HEADER_BYTES <= bytes.length; ) {
    const [name, start] = [nameAt(bytes, at), at + CHUNK_HEADER_BYTES];
    let size = sizeAt(at);
    if (name === "data" && size === UNKNOWN_SIZE) size = longSizeIn(chunks.get("ds64"));
    const isEmpty = isChunkAt(start) && start + CHUNK_HEADER_BYTES + sizeAt(start) <= bytes.length;
    if (name === "data" && size === 0 && !isEmpty) size = bytes.length;
    if (!chunks.has(name)) chunks.set(name, bytes.subarray(start, start + size));
    if (chunks.has("fmt ") && chunks.has("data")) break;
    at = start + size;
    // A chunk of odd length should be padded, and is not always.
    if (size % 2 === 1 && (bytes[at] === 0 || !isChunkAt(at))) at++;
  }
  return chunks;
}

function nameAt(bytes: Buffer, at: number): string {
  return bytes.toString("latin1", at, at + 4);
}

/** An RF64 file keeps the sound's size apart. 0 if that is not known either. */
function longSizeIn(ds64: Buffer | undefined): number {
  return ds64 !== undefined && ds64.length >= 16 ? Number(ds64.readBigUInt64LE(8)) : 0;
}
