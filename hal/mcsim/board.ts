// The SDK's simulator as a board. It takes after the CoreS3 or the AtomS3R, by its screen's size.
import UDP from "embedded:io/socket/udp";
import config from "mc/config";
import { RingAudio } from "../audio/ring-audio.js";
import { BroadcastLink } from "../moddable/broadcast-link.js";
import { RelayButton } from "../moddable/relay-button.js";
import { NATIVE_RINGS } from "../moddable/rings.js";
import { PreferenceStorage } from "../moddable/storage.js";
import { UdpLink } from "../moddable/udp-link.js";
import type { Clock } from "../ports/clock.js";
import type { Link } from "../ports/link.js";
import { powerOn } from "../power-on.js";
import { rateFor } from "../provisioning.js";
import { LARGE, SMALL } from "../screen/layout.js";
import { Painter } from "../screen/painter.js";
import { PocoCanvas } from "../screen/poco-canvas.js";
import { TouchKeys } from "../screen/touch-keys.js";
import { Probe, type ProbeOptions } from "./probe.js";
import { memoryPreference, relayRadio, toneBus } from "./stand-ins.js";

const uint32: () => number = native("xs_keyup_random");

export default function main(): void {
  powerOn((clock, provisioning) => {
    const { spelling, fullDuplex = false } = provisioning;
    const options: ProbeOptions | undefined = config.probe;
    const canvas = new PocoCanvas();
    const large = canvas.width >= 320;
    const keys = new TouchKeys(LARGE, canvas.width);
    const contact = large ? keys.buttons.ptt : new RelayButton(false, "only");
    const probe = options && new Probe(clock, contact, keys);
    const painter = new Painter(canvas, large ? LARGE : SMALL, clock, spelling);
    Object.assign(screen, {
      context: {
        onTouchBegan: (_finger: number, x: number, y: number) => keys.touch(x, y),
        onTouchEnded: () => keys.lift(),
      },
      onMessage(json: string) {
        const { aButton } = JSON.parse(json);
        if (aButton !== undefined) contact.set(aButton === 1);
      },
    });
    const rateHz = rateFor(provisioning);
    const bus = toneBus(clock, rateHz, (peak) => probe?.hear(peak));
    return {
      link: linkOf(clock, options?.relayPort),
      random: { uint32 },
      audio: new RingAudio(NATIVE_RINGS, bus, rateHz, fullDuplex),
      storage: new PreferenceStorage(memoryPreference()),
      buttons: large ? keys.buttons : { ptt: contact },
      display: probe?.watching(painter) ?? painter,
      battery: large ? { percent: () => 80 } : undefined,
    };
  });
}

function linkOf(clock: Clock, relayPort: number | undefined): Link {
  if (relayPort) return new BroadcastLink(relayRadio(UDP, relayPort), clock, "10.0.0.1");
  return new UdpLink(UDP, clock, { address: () => "127.0.0.1", watch: () => undefined });
}
