import { PortableDsp } from "../../../../hal/dsp/portable-dsp.js";
import type { Audio, BlockHandler } from "../../../../hal/ports/audio.js";
import type { Board } from "../../../../hal/ports/board.js";
import type { Button, Buttons } from "../../../../hal/ports/buttons.js";
import type { Crypto } from "../../../../hal/ports/crypto.js";
import type { Dsp } from "../../../../hal/ports/dsp.js";
import type { DatagramHandler, Link, OnLookedUp } from "../../../../hal/ports/link.js";
import type { BoardFacts, OptionalPart } from "../protocol.js";
import { apart } from "./meter.js";
import { decode, encode, host } from "./pipe.js";

/** What the firmware has asked to be told of, and the time of the event at hand. */
export const handlers = {
  nowMs: 0,
  wake: [] as (() => void)[],
  datagram: new Map<number, DatagramHandler>(),
  lookedUp: undefined as OnLookedUp | undefined,
  capture: undefined as BlockHandler | undefined,
  fill: undefined as BlockHandler | undefined,
};

let socketCount = 0;

const wakeId = (onWake: () => void): number => handlers.wake.push(onWake) - 1;

/** Every port but the DSP passes its calls to the board in Node. */
export function remoteBoard(facts: BoardFacts): Board {
  return {
    clock: {
      nowMs: apart(() => handlers.nowMs),
      alarm: apart((onRing) => {
        const id = wakeId(onRing);
        // JSON would turn both infinities into null, which stands for never.
        return { set: apart((atMs) => host("setAlarm", id, Math.max(atMs, 0))) };
      }),
    },
    link: remoteLink(),
    random: { uint32: apart(() => host("random")) },
    crypto: remoteCrypto(),
    audio: remoteAudio(facts),
    buttons: remoteButtons(facts),
    dsp: meteredDsp(),
    storage: {
      read: apart((key) => {
        const bytes = host("read", key);
        return bytes === null ? undefined : decode(bytes);
      }),
      write: apart((key, bytes) => host("write", key, encode(bytes))),
    },
    log: { write: apart((line) => host("log", line)) },
    ...remoteParts(facts),
  };
}

function remoteParts({ parts }: BoardFacts): Pick<Board, OptionalPart> {
  const all: Pick<Board, OptionalPart> = {
    indicator: { show: apart((light) => host("light", light)) },
    display: { show: apart((screen) => host("screen", screen)) },
    observer: { show: apart((screen) => host("screen", screen)) },
    flash: {
      read: apart((offset, length) => decode(host("readFlash", offset, length))),
      text: apart((offset, length) => host("flashText", offset, length)),
      erase: apart((offset) => host("eraseFlash", offset)),
      write: apart((offset, bytes) => host("writeFlash", offset, encode(bytes))),
    },
    power: { set: apart((state) => host("power", state)) },
    restart: apart(() => host("restart")),
    battery: { percent: apart(() => host("battery") ?? undefined) },
  };
  return Object.fromEntries(parts.map((part) => [part, all[part]]));
}

function remoteLink(): Link {
  return {
    address: apart(() => host("address") ?? undefined),
    signalDbm: apart(() => host("signalDbm") ?? undefined),
    lookUp: apart((name, onDone) => {
      handlers.lookedUp = onDone;
      host("lookUp", name);
    }),
    watch: apart((onChange) => host("watchLink", wakeId(onChange))),
    open: apart((port, onDatagram) => {
      const id = socketCount++;
      host("open", id, port);
      handlers.datagram.set(id, onDatagram);
      return {
        // An endpoint may be an object with getters, which JSON would not read.
        send: apart((bytes, to) => {
          host("send", id, encode(bytes), { address: to.address, port: to.port });
        }),
        join: apart((address) => host("join", id, address)),
        close: apart(() => {
          host("close", id);
          handlers.datagram.delete(id);
        }),
      };
    }),
  };
}

function remoteCrypto(): Crypto {
  return {
    aead: apart((keyBytes) => {
      const key = encode(keyBytes);
      return {
        seal: apart((nonce, bytes, clearLength, length) => {
          bytes.set(decode(host("seal", key, encode(nonce), encode(bytes), clearLength, length)));
        }),
        open: apart((nonce, bytes, clearLength, length) => {
          const opened = host("unseal", key, encode(nonce), encode(bytes), clearLength, length);
          if (opened !== null) bytes.set(decode(opened));
          return opened !== null;
        }),
      };
    }),
    aesBlock: apart((key, block) => decode(host("aesBlock", encode(key), encode(block)))),
    hmacSha256: apart((key, message) => decode(host("hmacSha256", encode(key), encode(message)))),
    md5: apart((message) => decode(host("md5", encode(message)))),
  };
}

function remoteAudio(facts: BoardFacts): Audio {
  return {
    ...facts.audio,
    startCapture: apart((onBlock) => {
      host("startCapture");
      handlers.capture = onBlock;
    }),
    undeliveredSamples: apart(() => host("undeliveredSamples")),
    stopCapture: apart(() => host("stopCapture")),
    startPlayback: apart((fill) => {
      host("startPlayback");
      handlers.fill = fill;
    }),
    queue: apart((block, count) => host("queue", encode(block), count)),
    queuedSamples: apart(() => host("queuedSamples")),
    stopPlayback: apart(() => host("stopPlayback")),
    underruns: apart(() => host("underruns")),
  };
}

function remoteButtons(facts: BoardFacts): Buttons {
  const buttons = facts.buttons.map(([name, traits]): [string, Button] => [
    name,
    {
      ...traits,
      read: apart(() => host("readButton", name)),
      watch: apart((onEdge) => host("watchButton", name, wakeId(onEdge))),
    },
  ]);
  return Object.fromEntries(buttons) as Buttons;
}

/** The twin runs in XS too, which holds it to the same samples there. */
function meteredDsp(): Dsp {
  const dsp = new PortableDsp();
  const methods = dsp as unknown as Record<string, (...args: unknown[]) => unknown>;
  const names = [...Object.keys(dsp), ...Object.getOwnPropertyNames(PortableDsp.prototype)];
  for (const name of names) {
    const method = methods[name];
    if (typeof method === "function") methods[name] = apart(method.bind(dsp), "dsp");
  }
  return dsp;
}
