export interface Endpoint {
  /** Dotted IPv4. */
  readonly address: string;
  readonly port: number;
}

/** Lends `bytes` for the length of the call; the handler may overwrite them. */
export type DatagramHandler = (bytes: Uint8Array, address: string, port: number) => void;

/** Gets a name's IPv4 address, or undefined if nobody gave one. */
export type OnLookedUp = (address: string | undefined) => void;

export interface Socket {
  /** Done with `bytes` on return. Never throws: what cannot be sent is lost, as on the air. */
  send(bytes: Uint8Array, to: Endpoint): void;
  /**
   * Also receives what is sent to this multicast address, until closed. The link renews the
   * membership by itself. A sender may or may not get its own datagrams back.
   */
  join(address: string): void;
  close(): void;
}

/** Datagrams that a link itself has lost since power-on. */
export interface Losses {
  /** They came faster than they were read. */
  unread: number;
  /** There was no memory or no network to send them. */
  unsent: number;
}

/** Unreliable datagrams. Sockets outlive a drop of the link and a change of its address. */
export interface Link {
  readonly losses?: Readonly<Losses>;
  /** This node's address, or undefined while the link is down. */
  address(): string | undefined;
  /** How strongly the access point is heard. Undefined without one. */
  signalDbm?(): number | undefined;
  /** A link that can move to a better access point stays where it is while the node is busy. */
  setBusy?(isBusy: boolean): void;
  /**
   * Asks afresh: by mDNS for a name in .local, and otherwise by DNS. `onDone` is called once, after
   * the return. No other look-up may start until then.
   */
  lookUp?(name: string, onDone: OnLookedUp): void;
  /** Calls `onChange` after the link goes up or down or gets a new address. */
  watch(onChange: () => void): void;
  open(port: number, onDatagram: DatagramHandler): Socket;
}
