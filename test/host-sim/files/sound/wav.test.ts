import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import test from "ava";
import fc from "fast-check";
import { InputError } from "../../../../host-sim/files/input-error.js";
import { readClip } from "../../../../host-sim/files/sound/wav.js";
import { refusal, saved } from "../../../support/mistakes.js";
import { testWith } from "../../../support/outside.js";
import { chunk, wavBytes } from "./wav-bytes.js";

const read = (t, bytes) => readClip(saved(t, { "a.wav": bytes })).samples;
const sine = (hz, rateHz, index) => 16384 * Math.sin((2 * Math.PI * hz * index) / rateHz);
const bytesOf = (samples) => Buffer.from(samples.buffer);
const tone = (hz, rateHz) => {
  const samples = Int16Array.from({ length: rateHz / 5 }, (_, index) =>
    Math.round(sine(hz, rateHz, index)),
  );
  return wavBytes({ rateHz, data: bytesOf(samples) });
};
/** The largest difference from a half-scale sine, away from the clip's ends. */
const errorFrom = (hz, samples) =>
  Math.max(
    ...[...samples]
      .map((sample, index) => Math.abs(sample - sine(hz, 8000, index)))
      .slice(100, -100),
  );

for (const rateHz of [6000, 11025, 16000, 22050, 44100, 48000, 96000, 192000]) {
  test(`${rateHz} Hz keeps its level and timing, and nothing above 4 kHz folds down`, (t) => {
    for (const hz of [300, Math.min(3400, rateHz * 0.4)]) {
      const samples = read(t, tone(hz, rateHz));
      t.is(samples.length, 1600);
      t.true(errorFrom(hz, samples) < 16, `${hz} Hz`);
    }
    for (const hz of [4050, 5000, 7000, 15000].filter((hz) => hz < rateHz / 2)) {
      t.true(errorFrom(0, read(t, tone(hz, rateHz))) <= 5, `${hz} Hz is 70 dB down`);
    }
  });
}

for (const [name, format, bits, data, samples] of [
  ["8-bit", 1, 8, Buffer.from([0, 128, 192, 255]), [-32768, 0, 16384, 32512]],
  ["16-bit", 1, 16, bytesOf(Int16Array.of(-32768, 1, 32767)), [-32768, 1, 32767]],
  ["24-bit", 1, 24, Buffer.from("000080000100ffff7f", "hex"), [-32768, 1, 32767]],
  ["32-bit", 1, 32, bytesOf(Int32Array.of(-(2 ** 31), 65536)), [-32768, 1]],
  ["float", 3, 32, bytesOf(Float32Array.of(0.5, -2, 2, Number.NaN)), [16384, -32768, 32767, 0]],
  ["double", 3, 64, bytesOf(Float64Array.of(0.25, -1)), [8192, -32768]],
  ["A-law", 6, 8, Buffer.from([0xd5, 0x55, 0xaa, 0x2a]), [8, -8, 32256, -32256]],
  ["mu-law", 7, 8, Buffer.from([0xff, 0xfe, 0x80, 0x00]), [0, 8, 32124, -32124]],
]) {
  test(`${name} samples are read, plain or extensible`, (t) => {
    for (const extensible of [false, true]) {
      t.deepEqual([...read(t, wavBytes({ format, bits, data, extensible }))], samples);
    }
  });
}

test("channels are averaged", (t) => {
  const data = bytesOf(Int16Array.of(300, 0, 0, 10, 20, 30));
  t.deepEqual([...read(t, wavBytes({ channels: 3, data }))], [100, 20]);
});

test("a file that was written to a pipe, and so has no true size, is read to its end", (t) => {
  const data = bytesOf(Int16Array.of(1, 2, 3));
  for (const dataSize of [0, 0xffffffff, 0x7ffff000, 0x80000000]) {
    t.deepEqual([...read(t, wavBytes({ data, dataSize }))], [1, 2, 3]);
  }
});

test("24 bits in 4 bytes are read at whichever end they are", (t) => {
  const samples = [-32768, -2, 1, 12345];
  for (const wordOf of [(x) => x * 256, (x) => (x * 256) & 0xffffff, (x) => x * 65536]) {
    const data = bytesOf(Int32Array.from(samples.flatMap((x) => [x, x]).map(wordOf)));
    t.deepEqual([...read(t, wavBytes({ bits: 24, width: 4, channels: 2, data }))], samples);
  }
  const floats = wavBytes({ bits: 24, width: 4, data: bytesOf(Float32Array.of(0.1, -1234.567)) });
  t.regex(
    refusal(t, () => read(t, floats)),
    /not PCM/,
  );
});

test("the sound is found among other chunks, in any order, padded or not", (t) => {
  const plain = wavBytes({ data: bytesOf(Int16Array.of(1, 2, 3)) });
  const [fmt, data] = [plain.subarray(12, 36), plain.subarray(36)];
  const [odd, pad] = [chunk("LIST", Buffer.from("abc")), Buffer.alloc(1)];
  const riff = (...chunks) => Buffer.concat([Buffer.from("RIFF\0\0\0\0WAVE"), ...chunks]);
  for (const bytes of [
    riff(odd, pad, fmt, data, odd),
    riff(fmt, odd, data),
    riff(data, fmt),
    Buffer.concat([Buffer.from("ID3\x04\0\0\0\0\0\x02ab"), plain]),
  ]) {
    t.deepEqual([...read(t, bytes)], [1, 2, 3]);
  }
  const empty = riff(fmt, chunk("data", Buffer.alloc(0)), odd, pad);
  t.regex(
    refusal(t, () => read(t, empty)),
    /no sound/,
  );
});

test("for wideband a file keeps 6.8 kHz, and nothing above 8 kHz folds down", (t) => {
  const level = (hz) => {
    const { samples } = readClip(saved(t, { "a.wav": tone(hz, 44100) }), 16000);
    return Math.max(...samples.subarray(200, -200));
  };
  t.true(level(6800) > 16300);
  t.true(level(8100) <= 5);
});

testWith(["ffmpeg"], "what ffmpeg writes is read, to a file or to a pipe", (t) => {
  const path = saved(t, { "a.wav": "" });
  const source = "-v error -y -f lavfi -i aevalsrc=sin(2*PI*440*t)/2:d=0.2".split(" ");
  for (const form of ["-rf64 always", "-c pcm_s24le -write_bext 1", "-c pcm_s64le"]) {
    const args = [...source, ...form.split(" "), "-f", "wav"];
    execFileSync("ffmpeg", [...args, path]);
    for (const samples of [
      readClip(path).samples,
      read(t, execFileSync("ffmpeg", [...args, "-"])),
    ]) {
      t.is(samples.length, 1600, form);
      t.true(errorFrom(440, samples) < 16, form);
    }
  }
});

test("a bad file gets its cause", (t) => {
  const data = Buffer.alloc(8);
  for (const [bytes, cause] of [
    ["ID3 this is an MP3", /^a.wav: not a WAV file/],
    ["", /not a WAV file/],
    [wavBytes({ data }).subarray(0, 30), /damaged/],
    [wavBytes({ data, format: 17, bits: 4 }), /not PCM, float, A-law or mu-law/],
    [wavBytes({ data, rateHz: 1 }), /the rate is 1 Hz/],
    [wavBytes({ data: Buffer.alloc(0) }), /no sound/],
    [wavBytes({ data, channels: 0 }), /no sound/],
  ]) {
    t.regex(
      refusal(t, () => read(t, bytes)),
      cause,
    );
  }
});

test("a damaged header is read or refused, and never crashes the reader", (t) => {
  const path = saved(t, { "a.wav": "" });
  const edits = fc.array(fc.tuple(fc.nat(67), fc.nat(255)), { maxLength: 4 });
  const survives = (edits) => {
    const bytes = wavBytes({ extensible: true, data: Buffer.alloc(64, 1) });
    for (const [at, byte] of edits) bytes[at] = byte;
    writeFileSync(path, bytes);
    try {
      readClip(path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  };
  t.notThrows(() => fc.assert(fc.property(edits, survives), { seed: 1, numRuns: 1000 }));
});

testWith(["sox"], "what sox writes is read", (t) => {
  const path = saved(t, { "a.wav": "" });
  for (const [form, tolerance] of [
    ["-r 44100 -c 2 -b 24", 16],
    ["-r 48000 -c 6 -e float", 16],
    ["-r 16000 -b 16 -B", 16],
    ["-r 8000 -e a-law", 600],
    ["-r 8000 -e mu-law", 600],
  ]) {
    execFileSync("sox", [
      "-Dn",
      ...form.split(" "),
      path,
      ..."synth 0.2 sine 440 vol 0.5".split(" "),
    ]);
    t.true(errorFrom(440, readClip(path).samples) < tolerance, form);
  }
});
