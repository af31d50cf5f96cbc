// The script that runs inside XS: the firmware as it is, on a board that is a pipe to Node.
import "./sdk-builtins.js";
import { Handset } from "../../../../src/handset.js";
import { answer, type GuestCalls } from "../protocol.js";
import { metered, spent } from "./meter.js";
import { bufferOf, decode, encode, textOf } from "./pipe.js";
import { handlers, remoteBoard } from "./remote-board.js";

let handset: Handset | undefined;
let playbackBlock = new Int16Array(0);

const calls: GuestCalls = {
  powerOn(facts, settings) {
    const board = remoteBoard(facts);
    metered(() => {
      handset = new Handset(board, settings);
    });
  },
  perform: (command) => metered(() => handset?.perform(command)),
  wake: (id) => metered(handlers.wake[id] as () => void),
  datagram(id, text, address, port) {
    const [onDatagram, bytes] = [handlers.datagram.get(id), decode(text)];
    metered(() => onDatagram?.(bytes, address, port));
  },
  lookedUp: (address) => metered(() => handlers.lookedUp?.(address ?? undefined)),
  captured(text, count) {
    const [onBlock, block] = [handlers.capture, new Int16Array(decode(text).buffer)];
    metered(() => onBlock?.(block, count));
  },
  fill(blockLength, count) {
    if (playbackBlock.length !== blockLength) playbackBlock = new Int16Array(blockLength);
    const { fill } = handlers;
    metered(() => fill?.(playbackBlock, count));
    return encode(playbackBlock);
  },
  counters: () => ({
    dropped: handset?.dropped ?? 0,
    compute: { firmware: spent.firmware, dsp: spent.dsp },
  }),
};

Object.assign(globalThis, {
  handleCommand(request: ArrayBuffer): ArrayBufferLike {
    const [nowMs, name, args] = JSON.parse(textOf(request));
    handlers.nowMs = nowMs;
    return bufferOf(answer(calls, name, args));
  },
});
