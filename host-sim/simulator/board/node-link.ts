import type { DatagramHandler, Link, OnLookedUp, Socket } from "../../../hal/ports/link.js";
import type { Script } from "./script.js";

/** As on the device, which drops the rest. */
const MAX_WAITING = 64;
const DEAD_SOCKET: Socket = { send() {}, join() {}, close() {} };

/** One power-on's use of a link, so that a power cut leaves no socket or watcher behind. */
export class NodeLink implements Link {
  readonly #base: Link;
  readonly #sockets = new Set<Socket>();
  readonly #watchers: (() => void)[] = [];
  readonly #script: Script | undefined;
  #waiting = 0;
  #stopped = false;

  /** Datagrams and changes wait while `script` is frozen. */
  constructor(base: Link, script?: Script) {
    this.#script = script;
    this.#base = base;
    base.watch(() => {
      for (const onChange of this.#watchers) {
        if (script) script.run(onChange);
        else onChange();
      }
    });
  }

  address(): string | undefined {
    return this.#base.address();
  }

  signalDbm(): number | undefined {
    return this.#base.signalDbm?.();
  }

  lookUp(name: string, onDone: OnLookedUp): void {
    this.#base.lookUp?.(name, (address) => {
      const tell = (): void => {
        if (!this.#stopped) onDone(address);
      };
      if (this.#script) this.#script.run(tell);
      else tell();
    });
  }

  watch(onChange: () => void): void {
    if (!this.#stopped) this.#watchers.push(onChange);
  }

  open(port: number, onDatagram: DatagramHandler): Socket {
    if (this.#stopped) return DEAD_SOCKET;
    const socket = this.#base.open(port, (bytes, address, fromPort) => {
      if (!this.#script?.isFrozen) return onDatagram(bytes, address, fromPort);
      if (this.#waiting === MAX_WAITING) return;
      const copy = new Uint8Array(bytes);
      this.#waiting++;
      this.#script.run(() => {
        this.#waiting--;
        if (this.#sockets.has(socket)) onDatagram(copy, address, fromPort);
      });
    });
    this.#sockets.add(socket);
    return {
      send: (bytes, to) => socket.send(bytes, to),
      join: (address) => socket.join(address),
      close: () => {
        if (this.#sockets.delete(socket)) socket.close();
      },
    };
  }

  stop(): void {
    this.#stopped = true;
    this.#watchers.length = 0;
    for (const socket of this.#sockets) socket.close();
    this.#sockets.clear();
  }
}
