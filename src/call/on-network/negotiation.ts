// The handset's side of offer and answer (RFC 3264).
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Settings } from "../../settings.js";
import type { Protection } from "../../wire/protection.js";
import { answeringDirection, type Sdp } from "../../wire/sdp.js";
import { FLOOR_PORT_OFFSET, VOICE_PORT_OFFSET } from "../../wire/sip-port.js";
import type { Call } from "../call.js";
import { freshNonce } from "../keys.js";
import { agreedProtection, type Terms } from "./leg-keys.js";
import type { UserAgent } from "./user-agent.js";

export interface HandsetPorts extends NetworkPorts {
  /** Whether the board can listen while it talks. */
  readonly fullDuplex: boolean;
}

/** The floor stream is offered even for full duplex, in case the other party cannot do that. */
export function offerFor(
  ports: HandsetPorts,
  settings: Settings,
  { address, port, peer }: UserAgent,
  kind: Call["kind"],
): Sdp {
  const ssrc = ports.random.uint32();
  return {
    voice: { address, port: port + VOICE_PORT_OFFSET },
    // Every Keyup server takes PCMU.
    codecs: settings.codec === "g722" ? ["g722", "pcmu"] : [settings.codec],
    redundancy: settings.voice?.repair === "auto",
    floor: {
      address,
      port: port + FLOOR_PORT_OFFSET,
      queueing: true,
      priority: settings.self.priority,
      floorSsrc: ssrc,
    },
    ssrc,
    spelledOut: peer === "other",
    nonce: settings.key === undefined ? undefined : freshNonce(ports.random),
    keepsAlive: true,
    fullDuplex: mayGoWithoutFloor(ports, settings, kind),
  };
}

export function answerTo(
  ports: HandsetPorts,
  settings: Settings,
  agent: UserAgent,
  kind: Call["kind"],
  offer: Sdp,
): Sdp {
  const ours = offerFor(ports, settings, agent, kind);
  const hasFloor = offer.floor !== undefined && !(offer.fullDuplex && ours.fullDuplex);
  const floor = hasFloor ? ours.floor : undefined;
  const codecs = ours.codecs.filter((codec) => offer.codecs.includes(codec)).slice(0, 1);
  const redundancy = ours.redundancy && offer.redundancy;
  const direction = answeringDirection(offer);
  return {
    ...ours,
    codecs,
    redundancy,
    direction,
    floor,
    fullDuplex: false,
    streams: offer.streams,
  };
}

/** The call's protection, or undefined if this handset must not take a call on these terms. */
export function accept(
  ports: HandsetPorts,
  settings: Settings,
  terms: Terms,
): Protection | undefined {
  const { kind, offer, answer } = terms;
  if (!answer.codecs.some((codec) => offer.codecs.includes(codec))) return undefined;
  // A call with no floor opens the microphone with no press.
  if (!answer.floor && !mayGoWithoutFloor(ports, settings, kind)) return undefined;
  return agreedProtection(ports.crypto, settings.key, terms, "handset");
}

function mayGoWithoutFloor(ports: HandsetPorts, settings: Settings, kind: Call["kind"]): boolean {
  return kind === "private" && ports.fullDuplex && settings.privateDuplex === "full";
}
