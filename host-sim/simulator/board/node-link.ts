import type { DatagramHandler, Link, Socket } from "../../../hal/ports/link.js";

const DEAD_SOCKET: Socket = { send() {}, join() {}, close() {} };

/** One power-on's use of a link, so that a power cut leaves no socket or watcher behind. */
export class NodeLink implements Link {
  readonly #base: Link;
  readonly #sockets = new Set<Socket>();
  readonly #watchers: (() => void)[] = [];
  #stopped = false;

  constructor(base: Link) {
    this.#base = base;
    base.watch(() => {
      for (const onChange of this.#watchers) onChange();
    });
  }

  address(): string | undefined {
    return this.#base.address();
  }

  watch(onChange: () => void): void {
    if (!this.#stopped) this.#watchers.push(onChange);
  }

  open(port: number, onDatagram: DatagramHandler): Socket {
    if (this.#stopped) return DEAD_SOCKET;
    const socket = this.#base.open(port, onDatagram);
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
