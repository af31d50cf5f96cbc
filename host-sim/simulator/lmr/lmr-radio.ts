import type { Board } from "../../../hal/ports/board.js";
import type { Alarm } from "../../../hal/ports/clock.js";
import type { Endpoint, Socket } from "../../../hal/ports/link.js";
import { Contact } from "../../../src/ui/contact.js";
import { Voice } from "../../../src/voice/voice.js";
import { FRAME_SAMPLES, PAYLOAD_TYPE, RTP_HEADER_BYTES } from "../../../src/wire/rtp.js";
import { FramePacker } from "../../server/iwf/frame-packer.js";
import { decodeUsrp, encodeUsrp } from "../../server/iwf/usrp.js";
import { UsrpLine } from "../../server/iwf/usrp-line.js";

const RADIO_PORT = 32001;
const HELLO_MS = 200;
const CODEC = "pcmu";

type RadioPorts = Pick<Board, "audio" | "buttons" | "clock" | "link" | "dsp" | "random">;

/**
 * A simulated LMR radio. It transmits the moment it is keyed, is deaf while keyed, and cannot be
 * signalled. USRP stands in for its air interface, and the handset's voice path for its audio.
 */
export class LmrRadio {
  readonly #ports: RadioPorts;
  readonly #name: string;
  readonly #socket: Socket;
  readonly #voice: Voice;
  readonly #line: UsrpLine;
  readonly #hello: Alarm;
  #system: Endpoint;
  #keyed = false;
  #receptions = 0;
  #packer: FramePacker | undefined;

  constructor(ports: RadioPorts, name: string, system: Endpoint) {
    const { buttons, clock, link, dsp } = ports;
    this.#ports = ports;
    this.#name = name;
    this.#system = system;
    this.#voice = new Voice(ports);
    this.#hello = clock.alarm(() => this.#sayHello());
    this.#socket = link.open(RADIO_PORT, (bytes, address) => {
      const packet = address === this.#system.address ? decodeUsrp(bytes) : undefined;
      if (packet?.type === "other") this.#hello.set(Infinity);
      if (packet) this.#line.receive(packet);
    });
    this.#line = new UsrpLine(clock, (bytes) => this.#socket.send(bytes, this.#system), {
      keyed: () => {
        // Each transmission is a stream of its own, so that nothing of the last is replayed.
        this.#packer = new FramePacker(dsp, CODEC, ++this.#receptions);
        this.#voice.listen(this.#receptions, undefined);
      },
      voice: (samples, frame) => {
        const packet = this.#packer?.pack(samples, frame, clock.nowMs());
        if (packet && !this.#keyed) this.#voice.receive(packet);
      },
      unkeyed: () => this.#voice.listen(undefined, undefined),
    });
    new Contact(buttons.ptt, clock, (down) => (down ? this.#key() : this.#unkey()));
    link.watch(() => this.#sayHello());
    this.#sayHello();
  }

  /** Changes channel. */
  tune(system: Endpoint): void {
    this.#line.unkey();
    this.#system = system;
    this.#sayHello();
    if (this.#keyed) this.#line.key(this.#name);
  }

  #sayHello(): void {
    this.#socket.send(encodeUsrp({ type: "talker", sequence: 0, name: this.#name }), this.#system);
    this.#hello.set(this.#ports.clock.nowMs() + HELLO_MS);
  }

  #key(): void {
    const samples = new Int16Array(FRAME_SAMPLES);
    const law = PAYLOAD_TYPE[CODEC];
    let frame = 0;
    const sendVoice = (packet: Uint8Array): void => {
      this.#ports.dsp.decode(law, packet, RTP_HEADER_BYTES, samples, 0, FRAME_SAMPLES);
      this.#line.send(samples, frame++);
    };
    // This ends a transmission that was still finishing, so it comes first.
    this.#voice.talk({ ssrc: 0, codec: CODEC, sendVoice }, false);
    this.#keyed = true;
    this.#line.key(this.#name);
  }

  #unkey(): void {
    this.#voice.finish(() => {
      this.#keyed = false;
      this.#line.unkey();
    });
  }
}
