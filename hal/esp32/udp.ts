import SdkUdp from "embedded:io/socket/udp";
import type { UdpOptions } from "../moddable/drivers.js";

const send: (ownPort: number, bytes: Uint8Array, address: string, port: number) => boolean =
  native("xs_keyup_udp_send");
const setMember: (address: string, isMember: boolean) => void = native("xs_keyup_udp_member");

/**
 * The SDK's socket, with three methods replaced. Its own `write` crashes when memory is short and
 * sets no DSCP, and its `add` and `remove` change lwIP's list of groups from the wrong task.
 */
export class Udp extends SdkUdp {
  readonly #port: number;

  constructor(options: UdpOptions) {
    super(options);
    this.#port = options.port;
  }

  override write(bytes: Uint8Array, address: string, port: number): void {
    if (!send(this.#port, bytes, address, port)) throw new Error("UDP send failed");
  }

  override add(address: string): void {
    setMember(address, true);
  }

  override remove(address: string): void {
    setMember(address, false);
  }
}
