// When voice is sent with redundancy. A receiver that misses packets says so in an RTCP report, and
// a sender that has been told adds redundancy for a while. docs/voice.md has the reasons.
import { distance16 } from "../wire/bytes.js";
import { REDUNDANT_TYPE } from "../wire/redundancy.js";
import { encodeLossReport, reportsLoss } from "../wire/rtcp.js";
import { MARKER, rtpSsrc } from "../wire/rtp.js";

/** Each report buys 10 s of voice with redundancy. */
const PACKETS_FOR_A_REPORT = 500;
/** Loss is reported when this many of the window's packets are missing. */
const LEAST_LOST = 2;
const WINDOW = 30;
/** The newest gaps may only be packets that were overtaken. */
const UNSURE = 3;
/** How many packets lie between two reports: few until redundancy shows that one has arrived. */
const BETWEEN_FIRST_REPORTS = 10;
const BETWEEN_LATER_REPORTS = 100;

/** What has been missed of one talker. */
class Gaps {
  ssrc: number | undefined;
  newest = 0;
  /** Bit n stands for the packet n before the newest. */
  missing = 0;
  /** How many were found missing since the stream began. */
  total = 0;
  reportedAt: number | undefined;

  see(ssrc: number, sequence: number): void {
    const ahead = distance16(sequence, this.newest);
    if (ssrc !== this.ssrc || Math.abs(ahead) >= WINDOW) {
      this.ssrc = ssrc;
      this.newest = sequence;
      this.missing = this.total = 0;
      this.reportedAt = undefined;
    } else if (ahead > 0) {
      this.newest = sequence;
      this.missing = ((this.missing << ahead) | ((1 << ahead) - 2)) & (2 ** WINDOW - 1);
      this.total += ahead - 1;
    } else if (this.missing & (1 << -ahead)) {
      this.missing ^= 1 << -ahead;
      this.total--;
    }
  }

  get lost(): number {
    let count = 0;
    for (let bits = this.missing >> UNSURE; bits !== 0; bits &= bits - 1) count++;
    return count;
  }
}

/** One end of a hop on which both ends have agreed to repair. */
export class Repair {
  readonly #ssrc: number;
  readonly #sendReport: (report: Uint8Array) => void;
  /** Of the talker who was heard last, and of the one before. */
  #gaps = new Gaps();
  #otherGaps = new Gaps();
  /** The sequence number of the next packet, while none is missing. */
  #next = -1;
  #packetsLeft = 0;

  constructor(ssrc: number, sendReport: (report: Uint8Array) => void) {
    this.#ssrc = ssrc;
    this.#sendReport = sendReport;
  }

  /** Whether the next voice packet is to have redundancy. Ask once for each. */
  takeRedundancy(): boolean {
    if (this.#packetsLeft === 0) return false;
    this.#packetsLeft--;
    return true;
  }

  /** Takes authentic RTCP of any kind. */
  receiveControl(packet: Uint8Array): void {
    if (reportsLoss(packet)) this.#packetsLeft = PACKETS_FOR_A_REPORT;
  }

  /** Takes an authentic packet, with redundancy or without. */
  receiveVoice(packet: Uint8Array): void {
    const sequence = ((packet[2] as number) << 8) | (packet[3] as number);
    if (sequence === this.#next) this.#next = sequence + 1;
    else this.#look(packet, sequence);
  }

  #look(packet: Uint8Array, sequence: number): void {
    const ssrc = rtpSsrc(packet);
    let gaps = this.#gaps;
    if (this.#next > 0) gaps.newest = this.#next - 1;
    if (ssrc !== gaps.ssrc) {
      this.#gaps = this.#otherGaps;
      this.#otherGaps = gaps;
      gaps = this.#gaps;
    }
    gaps.see(ssrc, sequence);
    const { newest, lost, reportedAt } = gaps;
    this.#next = gaps.missing === 0 ? newest + 1 : -1;
    if (lost < LEAST_LOST) return;
    const isRedundant = ((packet[1] as number) & ~MARKER) === REDUNDANT_TYPE;
    const between = isRedundant ? BETWEEN_LATER_REPORTS : BETWEEN_FIRST_REPORTS;
    if (reportedAt !== undefined && ((newest - reportedAt) & 0xffff) < between) return;
    gaps.reportedAt = newest;
    this.#sendReport(encodeLossReport(this.#ssrc, ssrc, lost / WINDOW, gaps.total, newest));
  }
}
