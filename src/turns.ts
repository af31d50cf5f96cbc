import type { NetworkPorts } from "../hal/ports/board.js";

type Handler<A, B, C> = (a: A, b: B, c: C) => void;

/**
 * A turn is one event from the board, and then the pass that brings the handset into line with
 * what the event changed. The pass waits for the event's code to return, so nothing is re-entered.
 */
export class Turns {
  /** Whether something has changed since the last pass began. */
  passOwed = false;
  readonly #pass: () => void;
  /** Power-on is the first turn, and lasts until `start`. */
  #inTurn = true;

  constructor(pass: () => void) {
    this.#pass = pass;
  }

  start(): void {
    this.passOwed = true;
    this.#endTurn();
  }

  /** Asks for the pass. Outside a turn it runs at once, so this must be the caller's last act. */
  changed(): void {
    this.passOwed = true;
    if (!this.#inTurn) this.#endTurn();
  }

  /** Makes a change as a turn of its own, or as part of the turn in hand. */
  run(change: () => void): void {
    this.passOwed = true;
    this.#asTurn<void, void, void>(change)();
  }

  /** The same ports, on which every alarm, datagram, look-up and change of the link is a turn. */
  around({ clock, link, random, crypto }: NetworkPorts): NetworkPorts {
    return {
      random,
      crypto,
      clock: {
        nowMs: clock.nowMs.bind(clock),
        alarm: (onRing) => clock.alarm(this.#asTurn<void, void, void>(onRing)),
      },
      link: {
        address: link.address.bind(link),
        lookUp: (name, onDone) =>
          link.lookUp?.(name, this.#asTurn<string | undefined, void, void>(onDone)),
        watch: (onChange) => link.watch(this.#asTurn<void, void, void>(onChange)),
        open: (port, onDatagram, ...rest) => link.open(port, this.#asTurn(onDatagram), ...rest),
      },
    };
  }

  /** The arguments are spelt out, since a rest parameter would allocate for every packet. */
  #asTurn<A, B, C>(handler: Handler<A, B, C>): Handler<A, B, C> {
    return (a, b, c) => {
      const wasInTurn = this.#inTurn;
      this.#inTurn = true;
      handler(a, b, c);
      this.#inTurn = wasInTurn;
      if (this.passOwed && !wasInTurn) this.#endTurn();
    };
  }

  #endTurn(): void {
    this.#inTurn = true;
    while (this.passOwed) {
      this.passOwed = false;
      this.#pass();
    }
    this.#inTurn = false;
  }
}
