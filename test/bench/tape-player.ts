// Runs in XS: the firmware, on a board that answers from a tape and allocates nothing itself.
import "../../host-sim/simulator/xs/guest/sdk-builtins.js";
import { PortableDsp } from "../../hal/dsp/portable-dsp.js";
import { Handset } from "../../src/handset.js";

const handlers = [];
let entries = [];
let at = 0;
let madeThing = {};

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
    return made ? madeThing : result;
  };
  const methods = names.map((name) => [name, method(name)]);
  return { ...constants, ...Object.fromEntries(methods) };
}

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
  const { made, ptt, audio, ...others } = tape.methods;
  madeThing = portOf(made);
  const board = {
    ...Object.fromEntries(Object.entries(others).map(([port, names]) => [port, portOf(names)])),
    audio: portOf(audio, tape.audio),
    buttons: { ptt: portOf(ptt, { pressedLevel: tape.pressedLevel }) },
    dsp: unmeteredDsp(),
  };
  globalThis.handset = new Handset(board, tape.settings);
};

/** An empty command plays the next event. Any other does nothing, to show what a command takes. */
globalThis.handleCommand = (request) => {
  if (request.byteLength === 0) play();
};
