import type {
  DatagramHandler,
  Endpoint,
  Link,
  OnLookedUp,
  Socket,
} from "../../../hal/ports/link.js";
import type { Position } from "../scenario/scenario.js";
import type { Hop } from "./hop.js";
import type { Nat } from "./nat.js";
import type { Packet } from "./packet.js";
import type { SleepingRadio } from "./sleeping-radio.js";

export interface Radio {
  readonly up: Hop;
  readonly down: Hop;
}

/** What a station asks of the medium. */
export interface Air {
  send(from: Station, port: number, bytes: Uint8Array, to: Endpoint): void;
  lookUp(station: Station, name: string, onDone: OnLookedUp): void;
  join(station: Station, multicastAddress: string): void;
}

interface Binding {
  readonly onDatagram: DatagramHandler;
  readonly joined: Set<string>;
}

/** One node's place on the medium, and its `Link`. The medium owns the public fields. */
export class Station implements Link {
  readonly name: string;
  /** Undefined for a wired node. */
  readonly radio: Radio | undefined;
  /** Only stations on the same side of every cut reach each other. */
  side = 0;
  readonly blockedTo = new Set<Station>();
  position: Position | undefined;
  nat: Nat | undefined;
  /** Only while its handset dozes. */
  sleeping: SleepingRadio | undefined;
  noMulticastUntilMs = 0;
  /** When the link comes back from a roam. */
  downUntilMs = 0;

  readonly #air: Air;
  readonly #bindings = new Map<number, Binding>();
  readonly #watchers: (() => void)[] = [];
  #address: string | undefined;

  constructor(air: Air, name: string, radio: Radio | undefined) {
    this.#air = air;
    this.name = name;
    this.radio = radio;
  }

  address(): string | undefined {
    return this.#address;
  }

  lookUp(name: string, onDone: OnLookedUp): void {
    this.#air.lookUp(this, name, onDone);
  }

  watch(onChange: () => void): void {
    this.#watchers.push(onChange);
  }

  open(port: number, onDatagram: DatagramHandler): Socket {
    if (this.#bindings.has(port)) throw new Error(`${this.name} already has port ${port} open.`);
    const binding: Binding = { onDatagram, joined: new Set() };
    const isOpen = (): boolean => this.#bindings.get(port) === binding;
    this.#bindings.set(port, binding);
    return {
      send: (bytes, to) => {
        if (isOpen()) this.#air.send(this, port, bytes, to);
      },
      join: (address) => {
        binding.joined.add(address);
        this.#air.join(this, address);
      },
      close: () => {
        if (isOpen()) this.#bindings.delete(port);
      },
    };
  }

  setAddress(address: string | undefined): void {
    if (address === this.#address) return;
    this.#address = address;
    for (const onChange of [...this.#watchers]) onChange();
  }

  /** Who takes a packet that has come this far, if anyone does. */
  handlerOf({ to, source, destination }: Packet, nowMs: number): DatagramHandler | undefined {
    if (this.#address === undefined) return undefined;
    if (to === undefined) {
      const binding = this.#bindings.get(destination.port);
      const isMember = binding?.joined.has(destination.address) && nowMs >= this.noMulticastUntilMs;
      return isMember ? binding?.onDatagram : undefined;
    }
    if (destination.address !== (this.nat?.address ?? this.#address)) return undefined;
    const port = this.nat ? this.nat.inbound(destination.port, source) : destination.port;
    return port === undefined ? undefined : this.#bindings.get(port)?.onDatagram;
  }
}
