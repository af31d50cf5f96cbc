import { writeRtpHeader } from "../../src/wire/rtp.js";

/** A PCMU packet whose samples differ from those of its neighbours. */
export function voicePacket(ssrc, sequence = 1, samples = 160) {
  const packet = Uint8Array.from({ length: 12 + samples }, (_, at) => at * 7 + sequence);
  writeRtpHeader(packet, 0, false, sequence & 0xffff, sequence * 160, ssrc);
  return packet;
}
