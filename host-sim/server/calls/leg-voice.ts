// A conference carries plain packets in whichever codec each talker uses. This makes them what one
// client has agreed to, and makes that client's packets plain. So each hop is repaired by itself.
import { PortableDsp } from "../../../hal/dsp/portable-dsp.js";
import type { Clock } from "../../../hal/ports/clock.js";
import type { Repair } from "../../../src/call/repair.js";
import { SequenceWindow } from "../../../src/voice/sequence-window.js";
import { isRedundantPacket, RedundancyWriter, readFrames } from "../../../src/wire/redundancy.js";
import {
  type Codec,
  isVoicePacket,
  RTP_HEADER_BYTES,
  rtpCodec,
  rtpSequence,
  rtpSsrc,
  writeRtpHeader,
} from "../../../src/wire/rtp.js";
import { Transcoder } from "../transcoder.js";

/** Two talkers at once, and the last packets of those before them. */
const MAX_TALKERS = 4;
const DSP = new PortableDsp();

export interface LegVoiceSetup {
  readonly clock: Clock;
  readonly codec: Codec;
  /** Undefined unless both ends have agreed to it. */
  readonly repair: Repair | undefined;
  toClient(packet: Uint8Array): void;
  toConference(packet: Uint8Array): void;
}

export class LegVoice {
  readonly #setup: LegVoiceSetup;
  /** By SSRC, with the talker who was heard longest ago first. */
  readonly #talkers = new Map<number, Transcoder>();
  readonly #sequences = new SequenceWindow();

  constructor(setup: LegVoiceSetup) {
    this.#setup = setup;
  }

  /** Whether the client may send this. */
  accepts(packet: Uint8Array): boolean {
    return isVoicePacket(packet) || (this.#setup.repair !== undefined && isRedundantPacket(packet));
  }

  /** Takes an authentic packet that it `accepts`. */
  fromClient(packet: Uint8Array): void {
    const { repair, toConference } = this.#setup;
    repair?.receiveVoice(packet);
    if (isVoicePacket(packet)) {
      if (!repair || this.#isNew(rtpSequence(packet))) toConference(packet);
      return;
    }
    readFrames(packet, (_, type, sequence, timestamp, start, end) => {
      if (!this.#isNew(sequence)) return;
      const plain = new Uint8Array(RTP_HEADER_BYTES + end - start);
      writeRtpHeader(plain, type, false, sequence, timestamp, rtpSsrc(packet));
      plain.set(packet.subarray(start, end), RTP_HEADER_BYTES);
      toConference(plain);
    });
  }

  fromConference(packet: Uint8Array): void {
    const { codec, repair, toClient } = this.#setup;
    if (!repair && rtpCodec(packet) === codec) toClient(packet);
    else this.#talker(rtpSsrc(packet)).put(packet);
  }

  close(): void {
    for (const talker of this.#talkers.values()) talker.close();
  }

  #isNew(sequence: number): boolean {
    const order = this.#sequences.see(sequence);
    // Far behind is a sender whose numbers have started over.
    if (order === "ancient") this.#sequences.forget();
    return order !== "duplicate";
  }

  #talker(ssrc: number): Transcoder {
    const talker = this.#talkers.get(ssrc) ?? this.#newTalker();
    this.#talkers.delete(ssrc);
    this.#talkers.set(ssrc, talker);
    if (this.#talkers.size > MAX_TALKERS) {
      const [oldest, transcoder] = this.#talkers.entries().next().value as [number, Transcoder];
      transcoder.close();
      this.#talkers.delete(oldest);
    }
    return talker;
  }

  #newTalker(): Transcoder {
    const { clock, codec, repair, toClient } = this.#setup;
    let writer: RedundancyWriter | undefined;
    return new Transcoder(clock, codec, (packet) => {
      writer = repair?.takeRedundancy() ? (writer ?? new RedundancyWriter(DSP)) : undefined;
      toClient(writer?.wrap(packet) ?? packet);
    });
  }
}
