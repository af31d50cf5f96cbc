import type { Board } from "../../../hal/ports/board.js";
import type { Alarm } from "../../../hal/ports/clock.js";
import type { Flash } from "../../../hal/ports/flash.js";
import type { Socket } from "../../../hal/ports/link.js";
import type { Base64, Caller, GuestCalls, HostCalls } from "./protocol.js";

function encode(view: ArrayBufferView): Base64 {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength).toString("base64");
}

function decode(text: Base64): Uint8Array {
  return new Uint8Array(Buffer.from(text, "base64"));
}

/** Does on `board` what the firmware in XS asks, and passes the board's events to it. */
export function hostCalls(board: Board, guest: Caller<GuestCalls>): HostCalls {
  const { audio, buttons, clock, crypto, link, storage } = board;
  /** The guest is given it only if it is there. */
  const flash = board.flash as Flash;
  const alarms = new Map<number, Alarm>();
  const sockets = new Map<number, Socket>();
  return {
    setAlarm(id, atMs) {
      const alarm = alarms.get(id) ?? clock.alarm(() => guest("wake", id));
      alarms.set(id, alarm);
      alarm.set(atMs ?? Number.POSITIVE_INFINITY);
    },
    address: () => link.address() ?? null,
    signalDbm: () => link.signalDbm?.() ?? null,
    lookUp: (name) => link.lookUp?.(name, (address) => guest("lookedUp", address ?? null)),
    watchLink: (id) => link.watch(() => guest("wake", id)),
    open(id, port) {
      const socket = link.open(port, (bytes, ...from) => {
        guest("datagram", id, encode(bytes), ...from);
      });
      sockets.set(id, socket);
    },
    send: (id, bytes, to) => sockets.get(id)?.send(decode(bytes), to),
    join: (id, address) => sockets.get(id)?.join(address),
    close(id) {
      sockets.get(id)?.close();
      sockets.delete(id);
    },
    random: () => board.random.uint32(),
    seal(key, nonce, text, clearLength, length) {
      const bytes = decode(text);
      crypto.aead(decode(key)).seal(decode(nonce), bytes, clearLength, length);
      return encode(bytes);
    },
    unseal(key, nonce, text, clearLength, length) {
      const bytes = decode(text);
      const opened = crypto.aead(decode(key)).open(decode(nonce), bytes, clearLength, length);
      return opened ? encode(bytes) : null;
    },
    aesBlock: (key, block) => encode(crypto.aesBlock(decode(key), decode(block))),
    hmacSha256: (key, message) => encode(crypto.hmacSha256(decode(key), decode(message))),
    md5: (message) => encode(crypto.md5(decode(message))),
    startCapture: () =>
      audio.startCapture((block, count) => guest("captured", encode(block), count)),
    undeliveredSamples: () => audio.undeliveredSamples(),
    stopCapture: () => audio.stopCapture(),
    startPlayback: () =>
      audio.startPlayback((block, count) => {
        block.set(new Int16Array(decode(guest("fill", block.length, count)).buffer));
      }),
    queue: (block, count) => audio.queue(new Int16Array(decode(block).buffer), count),
    queuedSamples: () => audio.queuedSamples(),
    stopPlayback: () => audio.stopPlayback(),
    underruns: () => audio.underruns?.() ?? 0,
    readButton: (name) => buttons[name]?.read() ?? 0,
    watchButton: (name, id) => buttons[name]?.watch(() => guest("wake", id)),
    read(key) {
      const bytes = storage.read(key);
      return bytes === undefined ? null : encode(bytes);
    },
    write: (key, bytes) => storage.write(key, decode(bytes)),
    light: (light) => board.indicator?.show(light),
    screen({ queuePosition, secondsLeft, bars, batteryPercent, menu, ...screen }) {
      // JSON left out the properties that are undefined.
      (board.display ?? board.observer)?.show({
        ...screen,
        queuePosition,
        secondsLeft,
        bars,
        batteryPercent,
        menu,
      });
    },
    log: (line) => board.log?.write(line),
    readFlash: (offset, length) => encode(flash.read(offset, length)),
    flashText: (offset, length) => flash.text(offset, length),
    eraseFlash: (offset) => flash.erase(offset),
    writeFlash: (offset, bytes) => flash.write(offset, decode(bytes)),
    power: (state) => board.power?.set(state),
    restart: () => board.restart?.(),
    battery: () => board.battery?.percent() ?? null,
  };
}
