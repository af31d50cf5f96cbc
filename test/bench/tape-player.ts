// Runs in XS: the firmware, on a board that answers from a tape and allocates nothing itself.
import "../../host-sim/simulator/xs/guest/sdk-builtins.js";
import { PortableDsp } from "../../hal/dsp/portable-dsp.js";
import { Handset } from "../../src/handset.js";

const handlers = [];
let entries = [];
let at = 0;

function play() {
  const { handler, args } = entries[at++];
  handlers[handler](args[0], args[1], args[2]);
}

/** A port whose every method gives the tape's next answer. */
function portOf(names, constants = {}) {
  const method = (name) => (first, second) => {
    const spent = resetMeter(0, 0);
    if (typeof first === "function") handlers.push(first);
    if (typeof second === "function") handlers.push(second);
    while (entries[at].called === undefined) play();
    const { called, made, result, written } = entries[at++];
    if (called !== name) throw new Error(`XS called ${name} where Node called ${called}.`);
    if (written) second.set(written);
    resetMeter(0, spent);
    return made ? MADE : result;
  };
  const methods = names.split(" ").map((name) => [name, method(name)]);
  return { ...constants, ...Object.fromEntries(methods) };
}

const MADE = portOf("set send join close seal open");

/** The twin runs, but its work is not counted. A rest parameter here would allocate. */
function unmeteredDsp() {
  const dsp = new PortableDsp();
  for (const [name, method] of Object.entries(dsp)) {
    dsp[name] = (a, b, c, d, e, f, g, h) => {
      const spent = resetMeter(0, 0);
      const result = method(a, b, c, d, e, f, g, h);
      resetMeter(0, spent);
      return result;
    };
  }
  return dsp;
}

function revive(_, it) {
  if (it?.view === undefined) return it ?? undefined;
  return new globalThis[it.view](it.base64 === "" ? 0 : Base64.decode(it.base64));
}

globalThis.powerOn = (text) => {
  const tape = JSON.parse(text, revive);
  entries = tape.entries;
  const board = {
    audio: portOf(
      "startCapture undeliveredSamples stopCapture startPlayback queue queuedSamples stopPlayback underruns",
      tape.audio,
    ),
    battery: portOf("percent"),
    buttons: { ptt: portOf("read watch", { pressedLevel: tape.pressedLevel }) },
    clock: portOf("nowMs alarm"),
    crypto: portOf("aead aesBlock hmacSha256 md5"),
    display: portOf("show"),
    dsp: unmeteredDsp(),
    indicator: portOf("show"),
    link: portOf("address watch open"),
    log: portOf("write"),
    random: portOf("uint32"),
    storage: portOf("read write"),
  };
  globalThis.handset = new Handset(board, tape.settings);
};

/** An empty command plays the next event. Any other does nothing, to show what a command takes. */
globalThis.handleCommand = (request) => {
  if (request.byteLength === 0) play();
};
