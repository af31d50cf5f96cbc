// One handset says a sound to another, through the whole simulator.
import { isRtcp } from "../../src/wire/rtcp.js";
import { rtpSequence } from "../../src/wire/rtp.js";
import { run } from "./run.js";

export const ALL_ON = { codec: "g722", voice: { level: "auto", repair: "auto" } };
/** The button goes down at 2 s, and by now the microphone is open, on-network or off. */
export const SPEAKS_AT_MS = 2500;
const TAIL_MS = 1000;

const isVoice = ({ bytes }) => bytes[0] >> 6 === 2 && !isRtcp(bytes);

/**
 * `say(rateHz)` gives the samples. `network` starts with the press, so that joining is not at its
 * mercy. `heard` starts when the sound does, and `lost` has a flag for each 20 ms of it: whether the
 * packet that first carried it was lost on either hop.
 */
export function oneTalker(say, { fleet = ALL_ON, mode, network, steps = [], seed = 1 } = {}) {
  const rateHz = fleet.codec === "g722" ? 16000 : 8000;
  const said = say(rateHz);
  const perMs = rateHz / 1000;
  const endMs = SPEAKS_AT_MS + Math.ceil(said.length / perMs);
  const ops = { members: ["ana", "ben"], talkLimit: "120s", ...(mode && { mode }) };
  const scenario = {
    fleet: { ...fleet, users: { ana: {}, ben: {} }, groups: { ops } },
    seed,
    duration: `${endMs + TAIL_MS}ms`,
    steps: [
      ...(network ? [{ at: "2s", network }] : []),
      { at: "2s", press: "ana" },
      { at: `${endMs}ms`, release: "ana" },
      ...steps,
    ],
  };
  const arrivals = new Map();
  const delivered = (packet) => {
    if (!isVoice(packet)) return;
    const sequence = rtpSequence(packet.bytes);
    arrivals.set(sequence, (arrivals.get(sequence) ?? 0) + 1);
  };
  const prepare = (world) => {
    world.radio("ana").board.audio.microphone.source = (block, count, atSample) => {
      for (let i = 0; i < count; i++) block[i] = said[atSample + i - SPEAKS_AT_MS * perMs] ?? 0;
    };
  };
  const result = run(scenario, { prepare, observers: [{ delivered }] });
  const sent = result.packets.filter(isVoice);
  const hops = mode === "off-network" ? 1 : 2;
  const lost = sent
    .filter(({ from, atMs }) => from === "ana" && atMs > SPEAKS_AT_MS + 10)
    .map(({ bytes }) => (arrivals.get(rtpSequence(bytes)) ?? 0) < hops);
  const heard = result.loudspeaker("ben").subarray(SPEAKS_AT_MS * perMs);
  return { said, heard, rateHz, sent, lost, result };
}
