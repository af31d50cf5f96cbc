import wavefile from "wavefile";
import { fileOf } from "./client.js";

/** Above the pitch of any voice, and apart from every alert tone. */
export const MICROPHONE_HZ = 2650;

export function fakeMicrophone(t, hz = MICROPHONE_HZ) {
  const samples = Int16Array.from({ length: 48_000 }, (_, index) =>
    Math.round(8000 * Math.sin((2 * Math.PI * hz * index) / 48_000)),
  );
  const wav = new wavefile.WaveFile();
  wav.fromScratch(1, 48_000, "16", samples);
  return [
    "--use-fake-ui-for-media-stream",
    "--use-fake-device-for-media-stream",
    `--use-file-for-fake-audio-capture=${fileOf(t, "tone.wav", wav.toBuffer())}`,
  ];
}

/** Runs in the page: counts the 20 ms blocks that it plays, by whether they are the tone. */
export function countPlayedBlocks(hz) {
  window.played = { tone: 0, other: 0 };
  const { start } = AudioBufferSourceNode.prototype;
  AudioBufferSourceNode.prototype.start = function (...when) {
    window.playedAtHz = this.buffer.sampleRate;
    const samples = this.buffer.getChannelData(0);
    for (let from = 0; from + 160 <= samples.length; from += 160) {
      let [cosine, sine, power] = [0, 0, 0];
      samples.subarray(from, from + 160).forEach((sample, index) => {
        cosine += sample * Math.cos((2 * Math.PI * hz * index) / this.buffer.sampleRate);
        sine += sample * Math.sin((2 * Math.PI * hz * index) / this.buffer.sampleRate);
        power += sample * sample;
      });
      if (power > 0.02)
        window.played[(cosine ** 2 + sine ** 2) / 80 > 0.8 * power ? "tone" : "other"]++;
    }
    start.apply(this, when);
  };
}
