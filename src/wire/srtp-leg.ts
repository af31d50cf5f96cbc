import type { Crypto } from "../../hal/ports/crypto.js";
import type { Protection } from "./protection.js";
import { VoiceBuffer } from "./srtp-buffer.js";
import { MAX_SEALED_VOICE_BYTES } from "./srtp-format.js";
import { SrtpOpener } from "./srtp-opener.js";
import { SrtpSealer } from "./srtp-sealer.js";

/** SRTP and SRTCP between two ends, with a master key and salt for each direction. */
export class SrtpLeg implements Protection {
  readonly encrypted = true;
  readonly #sealer: SrtpSealer;
  readonly #opener: SrtpOpener;
  readonly #buffer = new VoiceBuffer();

  constructor(crypto: Crypto, sendMaster: Uint8Array, receiveMaster: Uint8Array) {
    this.#sealer = new SrtpSealer(crypto, sendMaster);
    this.#opener = new SrtpOpener(crypto, receiveMaster);
  }

  sealVoice(packet: Uint8Array): Uint8Array {
    return this.#sealer.sealVoice(packet);
  }

  openVoice(packet: Uint8Array): Uint8Array | undefined {
    const length = packet.length;
    if (length > MAX_SEALED_VOICE_BYTES) return undefined;
    this.#buffer.load(packet, 0, length);
    return this.#opener.openVoice(this.#buffer, length, true);
  }

  sealFloor(packet: Uint8Array): Uint8Array {
    return this.#sealer.sealFloor(packet);
  }

  openFloor(packet: Uint8Array): Uint8Array | undefined {
    return this.#opener.openFloor(packet, packet.length);
  }
}
