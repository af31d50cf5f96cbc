// Voice paths on virtual audio, joined by two radio hops through a relay, with no floor control.
import { PortableDsp } from "../../hal/dsp/portable-dsp.js";
import { VirtualAudio } from "../../host-sim/simulator/board/virtual-audio.js";
import { Medium } from "../../host-sim/simulator/world/medium.js";
import { Scheduler } from "../../host-sim/simulator/world/scheduler.js";
import { SeededRandom } from "../../host-sim/simulator/world/seeded-random.js";
import { Voice } from "../../src/voice/voice.js";

const PORT = 5004;

/** `network` is each hop's. Sound is kept for the first `forMs`. */
export function voiceRig({ network = {}, seed = 1, forMs = 5000 } = {}) {
  const clock = new Scheduler();
  const medium = new Medium(clock, seed, network);
  const relayLink = medium.attach("relay", "wired");
  const relayAt = { address: relayLink.address(), port: PORT };
  const [members, audios] = [[], []];
  const relay = relayLink.open(PORT, (bytes, from) => {
    for (const to of members) if (to.address !== from) relay.send(bytes, to);
  });

  function recorder(track) {
    return (block, count, at) => {
      if (at + count <= track.length) track.set(block.subarray(0, count), at);
    };
  }

  /** `say` gives the sound at the microphone for each sample's number. */
  function radio({
    say = () => 0,
    codec = "pcmu",
    fullDuplex = false,
    dsp = new PortableDsp(),
  } = {}) {
    const ssrc = 0xa0000001 + members.length;
    const link = medium.attach(`radio ${members.length}`);
    members.push({ address: link.address(), port: PORT });
    const audio = new VirtualAudio(clock, fullDuplex);
    audios.push(audio);
    const voice = new Voice({ audio, dsp, clock, random: new SeededRandom(seed, String(ssrc)) });
    const [said, heard] = [new Int16Array(forMs * 8), new Int16Array(forMs * 8)];
    const [sent, arrived] = [[], []];
    const socket = link.open(PORT, (bytes) => {
      arrived.push({ atMs: clock.nowMs(), packet: Uint8Array.from(bytes) });
      voice.receive(bytes);
    });
    audio.microphone.source = (block, count, at) => {
      for (let i = 0; i < count; i++) block[i] = say(at + i);
    };
    audio.microphone.onSound = recorder(said);
    audio.loudspeaker.onSound = recorder(heard);
    const sendVoice = (packet) => {
      sent.push({ atMs: clock.nowMs(), packet: Uint8Array.from(packet) });
      socket.send(packet, relayAt);
    };
    const out = { ssrc, codec, sendVoice };
    const talk = (permitTone = false) => voice.talk(out, permitTone);
    const finish = (onSent = () => {}) => voice.finish(onSent);
    const listen = (main, under) => voice.listen(main?.ssrc, under?.ssrc);
    return { ssrc, voice, audio, out, said, heard, sent, arrived, talk, finish, listen };
  }

  /** Runs each action at its time in ms, and then to the end. */
  function play(actions) {
    for (const [atMs, action] of Object.entries(actions)) clock.at(Number(atMs), () => action());
    clock.advanceTo(forMs);
    for (const audio of audios) audio.catchUp();
  }

  return { clock, medium, radio, play };
}
