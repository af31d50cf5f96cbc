// Records all that passes between a handset and its board, so that XS can play it again with no
// pipe and no glue in the way. tape-player.ts is the other half.
import { factsOf } from "../../host-sim/simulator/xs/protocol.js";
import { Handset } from "../../src/handset.js";

const PORTS = "audio battery clock crypto display indicator link log random storage".split(" ");
/** These give a thing with methods of its own: an alarm, a socket or a cipher. */
const MAKERS = ["alarm", "open", "aead"];

/** JSON, in which an array of bytes or samples is its type and its base64. */
export const textOf = (value) =>
  JSON.stringify(value, (_, it) =>
    ArrayBuffer.isView(it)
      ? { view: it.constructor.name, base64: Buffer.copyBytesFrom(it).toString("base64") }
      : it,
  );

const copyOf = (value) => (ArrayBuffer.isView(value) ? value.slice() : value);

/** A handset on `board`. Each entry of `entries` is an event for it, or the answer to its call. */
export function tapedHandset(board, settings) {
  const entries = [];
  let handlerCount = 0;
  let callDepth = 0;
  const tapedHandler = (handler, origin) => {
    const id = handlerCount++;
    return (...args) => {
      const [atMs, nested] = [board.clock.nowMs(), callDepth > 0];
      entries.push({ handler: id, origin, atMs, nested, args: args.map(copyOf) });
      handler(...args);
    };
  };
  const tapedMethod =
    (port, name) =>
    (...args) => {
      const given = args.map((arg) => (typeof arg === "function" ? tapedHandler(arg, name) : arg));
      callDepth++;
      const result = port[name](...given);
      callDepth--;
      const made = MAKERS.includes(name) && typeof result === "object";
      // Only a cipher writes into an argument.
      const written = "seal" in port ? args[1].slice() : undefined;
      const sent = name === "send" ? args[0].slice(0, 2) : undefined;
      entries.push({
        called: name,
        made,
        sent,
        result: made ? undefined : copyOf(result),
        written,
      });
      return made ? taped(result, "made") : result;
    };
  // The player's ports have the methods that the firmware found here, and no others.
  const methods = {};
  const taped = (port, portName) => {
    methods[portName] ??= [];
    const get = (_, name) => {
      if (typeof port[name] !== "function") return port[name];
      if (!methods[portName].includes(name)) methods[portName].push(name);
      return tapedMethod(port, name);
    };
    return new Proxy(port, { get });
  };
  const ports = Object.fromEntries(PORTS.map((name) => [name, taped(board[name], name)]));
  const buttons = { ptt: taped(board.buttons.ptt, "ptt") };
  const handset = new Handset({ ...ports, buttons, dsp: board.dsp }, settings);
  const audio = factsOf(board.audio);
  const { pressedLevel } = board.buttons.ptt;
  return { handset, tape: { settings, audio, pressedLevel, methods, entries } };
}
