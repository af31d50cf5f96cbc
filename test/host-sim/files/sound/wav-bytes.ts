/** A WAV file, put together here byte by byte. */
export function wavBytes({
  format = 1,
  channels = 1,
  rateHz = 8000,
  bits = 16,
  width = bits / 8,
  extensible = false,
  data,
  dataSize = data.length,
}) {
  const fmt = Buffer.alloc(extensible ? 40 : 16);
  fmt.writeUInt16LE(extensible ? 0xfffe : format, 0);
  fmt.writeUInt16LE(channels, 2);
  fmt.writeUInt32LE(rateHz, 4);
  fmt.writeUInt32LE(rateHz * channels * width, 8);
  fmt.writeUInt16LE(channels * width, 12);
  fmt.writeUInt16LE(bits, 14);
  if (extensible) {
    fmt.writeUInt16LE(22, 16);
    fmt.writeUInt16LE(bits, 18);
    fmt.writeUInt32LE(format, 24);
    fmt.write("00001000800000aa00389b71", 28, "hex");
  }
  const body = [Buffer.from("WAVE"), chunk("fmt ", fmt), chunk("data", data, dataSize)];
  return chunk("RIFF", Buffer.concat(body));
}

export function chunk(id, body, size = body.length) {
  const header = Buffer.alloc(8, id);
  header.writeUInt32LE(size, 4);
  return Buffer.concat([header, body]);
}
