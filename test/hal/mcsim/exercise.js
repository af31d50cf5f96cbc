// Runs both in Node and in XS, so that the two sets of ports can be compared.
const bytesOf = (length, seed) => Uint8Array.from({ length }, (_, at) => seed + 37 * at);

export function exerciseCrypto(crypto) {
  const key = bytesOf(20, 1).subarray(3, 19);
  const nonce = bytesOf(13, 2).subarray(1);
  const aead = crypto.aead(key);
  const results = [[...crypto.aesBlock(key, bytesOf(17, 3).subarray(1))]];
  for (const length of [0, 1, 15, 16, 17, 64, 172, 1400, 4200]) {
    const message = bytesOf(length + 1, length).subarray(1);
    results.push([...crypto.md5(message)], [...crypto.hmacSha256(key, message)]);
    for (const clear of [0, Math.min(12, length), length]) {
      const memory = bytesOf(length + 20, clear);
      const bytes = memory.subarray(1);
      aead.seal(nonce, bytes, clear, length);
      results.push([...crypto.md5(memory)]);
      for (const at of [0, length >> 1, length + 15]) {
        const forged = bytes.slice();
        forged[at] ^= 1;
        results.push(aead.open(nonce, forged, clear, length));
      }
      results.push(aead.open(nonce, bytes.slice(0, length + 15), clear, length));
      results.push(aead.open(nonce, bytes, clear, length), [
        ...crypto.md5(bytes.subarray(0, length)),
      ]);
    }
  }
  return results;
}

export function exerciseDsp(dsp) {
  const samples = (length) => new Int16Array(length + 3).subarray(3);
  const [voice, ring, out] = [samples(600), samples(960), samples(160)];
  const playout = samples(384);
  const coded = new Uint8Array(603).subarray(3);
  dsp.tone(voice, 0, 600, 200, 5, 700, 8000);
  dsp.encode(8, voice, 0, coded, 0, 600);
  ring.fill(-32768);
  dsp.decode(8, coded, 1, ring, 2, 599);
  const results = [dsp.playOut(playout, ring, 2, out, 160, 400), dsp.lengthen(playout, ring, 162)];
  results.push(dsp.shorten(ring, 162));
  dsp.mix(voice, 7, out, 1, 150, 1000, 9000);
  const [encoder, decoder, leveller] = [samples(236).fill(1, 0, 1), samples(236), samples(9)];
  dsp.level(leveller, voice, 320, 16000);
  dsp.encode(9, voice, 2, coded, 1, 160, encoder);
  dsp.decode(9, coded, 1, voice, 500, 160, decoder);
  dsp.copyBytes(coded, 3, coded, 300, 50);
  dsp.copySamples(voice, 3, out, 100, 50);
  results.push(dsp.shorten(ring.fill(7), 3, 16000));
  try {
    dsp.mix(voice, 0, out, 1, 160, 1, 1);
  } catch (error) {
    results.push(error.name);
  }
  return [...results, ...[voice, ring, out, coded].map((array) => [...array])];
}
