import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Clock } from "../../../hal/ports/clock.js";
import type { Endpoint, Socket } from "../../../hal/ports/link.js";
import { decodeUsrp, encodeUsrp } from "../../server/iwf/usrp.js";
import { UsrpLine } from "../../server/iwf/usrp-line.js";
import { GatewayHabits } from "./gateway-habits.js";

/** A radio, or the IWF. */
interface Station {
  readonly line: UsrpLine;
  name: string;
  /** Whose voice it is being sent. */
  source: Station | undefined;
}

/**
 * A simulated LMR system with its USRP gateway. It has one channel, kept by whoever keys first: a
 * radio or the IWF. The gateway passes on the first keyed radio even while the IWF has the channel.
 */
export class LmrSystem {
  readonly habits: GatewayHabits;
  readonly #clock: Clock;
  readonly #socket: Socket;
  readonly #iwf: Station;
  /** By address. */
  readonly #stations = new Map<string, Station>();
  /** In the order in which they keyed. */
  #keyed: Station[] = [];

  constructor(
    { clock, link }: Pick<NetworkPorts, "clock" | "link">,
    options: { readonly port: number; readonly iwf: Endpoint },
  ) {
    this.#clock = clock;
    this.#socket = link.open(options.port, (bytes, address, port) => {
      const packet = decodeUsrp(bytes);
      if (packet === undefined) return;
      const station =
        this.#stations.get(address) ??
        this.#admit(address, (sent) => this.#socket.send(sent, { address, port }));
      if (packet.type === "talker") station.name = packet.name;
      // A radio says its name until it is answered, so that the system knows where it is.
      if (packet.type === "talker" && packet.sequence === 0) {
        this.#socket.send(encodeUsrp({ type: "other", sequence: 0 }), { address, port });
      }
      station.line.receive(packet);
    });
    this.habits = new GatewayHabits(clock, (bytes) => this.#socket.send(bytes, options.iwf));
    this.#iwf = this.#admit(options.iwf.address, (bytes) => this.habits.send(bytes));
  }

  #admit(address: string, transmit: (bytes: Uint8Array) => void): Station {
    const line = new UsrpLine(this.#clock, transmit, {
      keyed: () => {
        if (!this.#keyed.includes(station)) this.#keyed.push(station);
        else for (const other of this.#hearing(station)) other.line.key(station.name);
        this.#route();
      },
      voice: (samples, frame) => {
        for (const other of this.#hearing(station)) other.line.send(samples, frame);
      },
      unkeyed: () => {
        this.#keyed = this.#keyed.filter((other) => other !== station);
        this.#route();
      },
    });
    const station: Station = { line, name: "", source: undefined };
    this.#stations.set(address, station);
    this.#route();
    return station;
  }

  #hearing(source: Station): Station[] {
    return [...this.#stations.values()].filter((station) => station.source === source);
  }

  #route(): void {
    for (const station of this.#stations.values()) {
      const first = this.#keyed.find((keyed) => station !== this.#iwf || keyed !== station);
      const source = first === station ? undefined : first;
      if (source === station.source) continue;
      station.source = source;
      station.line.unkey();
      if (source) station.line.key(source.name);
    }
  }
}
