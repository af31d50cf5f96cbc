// The server's UDP ports all follow from its SIP port.
import { FLOOR_PORT_OFFSET, VOICE_PORT_OFFSET } from "../../src/wire/sip-port.js";
import { type Fleet, interworks } from "./fleet.js";

const TRUNK_PORT_OFFSET = 100;

/** The server's end of the trunk of the `index`th group that interworks. The IWF's is one above. */
export function trunkPort(sipPort: number, index: number): number {
  return sipPort + TRUNK_PORT_OFFSET + 2 * index;
}

/** In rising order: SIP, two pairs for voice and floor control, and the trunks. */
export function serverPorts({ groups }: Fleet, sipPort: number): number[] {
  const media = [sipPort, sipPort + FLOOR_PORT_OFFSET].flatMap((base) => [
    base + VOICE_PORT_OFFSET,
    base + FLOOR_PORT_OFFSET,
  ]);
  const trunks = [...groups.values()]
    .filter(interworks)
    .map((_, index) => trunkPort(sipPort, index));
  return [sipPort, ...media, ...trunks.flatMap((port) => [port, port + 1])];
}
