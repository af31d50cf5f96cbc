import type { Clock } from "../../../hal/ports/clock.js";
import { type Fleet, hostNameOf } from "../../fleet/fleet.js";
import type { EveryAddressLink } from "../../sockets/every-address-link.js";
import { lookUp } from "../../sockets/look-up.js";
import { isMdnsName } from "../../sockets/mdns.js";
import { ANY_ADDRESS } from "../../sockets/own-address.js";

const LOOK_AGAIN_MS = 30_000;

/** A name in DNS may be a router's, and then handsets outside must send their voice there too. */
export function followOutsideAddress(clock: Clock, fleet: Fleet, link: EveryAddressLink): void {
  const alarm = clock.alarm(async () => {
    alarm.set(clock.nowMs() + LOOK_AGAIN_MS);
    const name = hostNameOf(fleet.server);
    const address = name && !isMdnsName(name) && (await lookUp(name, ANY_ADDRESS));
    if (address) link.outside = address;
  });
  alarm.set(clock.nowMs());
}
