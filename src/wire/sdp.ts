// SDP (RFC 4566) for one voice stream and its floor control (TS 24.380 clause 14).
import type { Endpoint } from "../../hal/ports/link.js";
import { REDUNDANT_TYPE } from "./redundancy.js";
import { CODEC_OF_TYPE, type Codec, FRAME_MS, PAYLOAD_TYPE } from "./rtp.js";
import { decimal, isIpv4, splitList, valueIn } from "./sip-text.js";
import { fromHex, toHex } from "./text.js";

const MAX_SDP_LINES = 96;
const MAX_STREAMS = 8;
export const NONCE_BYTES = 16;
const ONE_WAY = Object.freeze(["sendonly", "recvonly", "inactive"] as const);

export interface FloorStream extends Endpoint {
  readonly queueing: boolean;
  /** In an offer, the highest wanted; in an answer, the highest allowed. */
  readonly priority?: number;
  readonly implicitRequest?: boolean;
  /** In an offer, a grant in the answer is understood; in an answer, the floor is granted. */
  readonly granted?: boolean;
  /** The SSRC under which the server knows a client that declared none. */
  readonly assignedSsrc?: number;
  /** The SSRC that its writer wants in the header of the floor messages that it is sent (4.3.3.1). */
  readonly floorSsrc?: number;
}

export interface Sdp {
  readonly voice: Endpoint;
  /** The preferred one first. */
  readonly codecs: readonly Codec[];
  /** Its writer takes redundant audio (RFC 2198), and sends it to whoever reports loss. */
  readonly redundancy?: boolean;
  /** Which way voice goes, as its writer sees it. Undefined is both. */
  readonly direction?: (typeof ONE_WAY)[number];
  readonly floor?: FloorStream;
  /** The SSRC (RFC 5576) of the voice that its writer sends, and of a client's floor control. */
  readonly ssrc?: number;
  /** The sender's share of the call's keys. It is there exactly when the call is encrypted. */
  readonly nonce?: Uint8Array;
  /** The server repeats Floor Granted for as long as it hears the talker. */
  readonly repeatsGrant?: boolean;
  /** The client sends keep-alives, so its silence means that it is gone. */
  readonly keepsAlive?: boolean;
  /** The server answers each of them. */
  readonly echoes?: boolean;
  /** The offerer would rather have no floor, and the answer may turn that stream down. */
  readonly fullDuplex?: boolean;
  /** The offer calls in a discreet listener. */
  readonly monitor?: boolean;
  /** "voice", "floor", or the line that refuses a stream: an answer keeps its offer's order. */
  readonly streams?: readonly string[];
  /** Rises with each change in a call. It is written, 1 if undefined, and never read. */
  readonly version?: number;
  /** Names the stream and its codecs, which static payload types do not need (TS 24.379 6.2.1). */
  readonly spelledOut?: boolean;
}

/** Whether the writer of this SDP takes voice. The address 0.0.0.0 is the old way to say no. */
export function listens({ direction, voice }: Sdp): boolean {
  return (direction === undefined || direction === "recvonly") && voice.address !== "0.0.0.0";
}

export function talks({ direction }: Sdp): boolean {
  return direction === undefined || direction === "sendonly";
}

/** RFC 3264 6.1. An end with no way to ask for the floor can only listen. */
export function answeringDirection(offer: Sdp, mayTalk = true): Sdp["direction"] {
  const hears = mayTalk && talks(offer);
  if (listens(offer)) return hears ? undefined : "sendonly";
  return hears ? "recvonly" : "inactive";
}

/** Undefined unless there is a G.711 or G.722 stream over IPv4, either in the clear or keyed our way. */
export function decodeSdp(text: string): Sdp | undefined {
  const lines = text.split("\n", MAX_SDP_LINES + 1).map((line) => line.trim());
  if (lines.length > MAX_SDP_LINES || lines[0] !== "v=0") return undefined;
  const session: string[] = [];
  const sections: string[][] = [];
  for (const line of lines) {
    if (line.startsWith("m=") && sections.push([]) > MAX_STREAMS) return undefined;
    (sections[sections.length - 1] ?? session).push(line);
  }

  let sdp: Sdp | undefined;
  let floor: FloorStream | undefined;
  const streams = sections.map((section) => {
    const [media, port, transport, ...formats] = words(after(section, "m="));
    // A multicast address may be followed by its time to live.
    const [address = ""] = words(after(section, "c=") ?? after(session, "c="))[2]?.split("/") ?? [];
    const at = { address, port: decimal(port) ?? 0 };
    const usable = isIpv4(address) && at.port > 0 && at.port < 0x10000;
    if (usable && media === "audio" && sdp === undefined) {
      sdp = voiceOf(at, transport, formats, [...section, ...session]);
      if (sdp) return "voice";
    } else if (usable && media === "application" && formats[0] === "MCPTT" && !floor) {
      floor = floorOf(at, after(section, "a=fmtp:MCPTT") ?? "");
      return "floor";
    }
    return `m=${media} 0 ${transport} ${formats[0]}`;
  });
  return sdp && { ...sdp, floor, streams };
}

export function encodeSdp(sdp: Sdp): string {
  const origin = `IN IP4 ${sdp.voice.address}`;
  const owner = `o=- ${sdp.ssrc ?? 0} ${sdp.version ?? 1} ${origin}`;
  const lines = ["v=0", owner, "s=-", `c=${origin}`, "t=0 0"];
  for (const stream of sdp.streams ?? (sdp.floor ? ["voice", "floor"] : ["voice"])) {
    if (stream === "voice") lines.push(...voiceLines(sdp));
    else if (stream === "floor") lines.push(...floorLines(sdp.floor));
    else lines.push(stream);
  }
  return `${lines.filter((line) => line !== "").join("\r\n")}\r\n`;
}

function voiceOf(
  voice: Endpoint,
  transport: string | undefined,
  formats: readonly string[],
  lines: readonly string[],
): Sdp | undefined {
  const codecs = [...new Set(formats)].flatMap((it) => CODEC_OF_TYPE[decimal(it) ?? -1] ?? []);
  const isRedundancy = after(lines, `a=rtpmap:${REDUNDANT_TYPE} `)
    ?.toLowerCase()
    .startsWith("red/8000");
  const nonce =
    transport === "RTP/SAVP" ? fromHex(after(lines, "a=keyup-nonce:") ?? "") : undefined;
  if (codecs.length === 0 || (transport !== "RTP/AVP" && nonce?.length !== NONCE_BYTES)) {
    return undefined;
  }
  return {
    voice,
    codecs,
    ...(isRedundancy && formats.includes(`${REDUNDANT_TYPE}`) && { redundancy: true }),
    direction: directionIn(lines),
    ssrc: decimal(words(after(lines, "a=ssrc:"))[0]),
    nonce,
    repeatsGrant: lines.includes("a=keyup-repeats-grant"),
    keepsAlive: lines.includes("a=keyup-alive"),
    echoes: lines.includes("a=keyup-echo"),
    fullDuplex: lines.includes("a=keyup-full-duplex"),
    monitor: lines.includes("a=keyup-monitor"),
  };
}

/** A stream's own lines come first, and so beat the session's. */
function directionIn(lines: readonly string[]): Sdp["direction"] {
  const found = lines.find((it) => it === "a=sendrecv" || ONE_WAY.some((way) => it === `a=${way}`));
  return ONE_WAY.find((way) => found === `a=${way}`);
}

function voiceLines(sdp: Sdp): string[] {
  const formats: number[] = sdp.codecs.map((codec) => PAYLOAD_TYPE[codec]);
  const [first] = formats;
  const types = (sdp.redundancy ? [...formats, REDUNDANT_TYPE] : formats).join(" ");
  return [
    `m=audio ${sdp.voice.port} ${sdp.nonce ? "RTP/SAVP" : "RTP/AVP"} ${types}`,
    ...(sdp.spelledOut ? ["i=speech", ...sdp.codecs.map(rtpmapOf)] : []),
    sdp.redundancy ? `a=rtpmap:${REDUNDANT_TYPE} red/8000` : "",
    sdp.redundancy ? `a=fmtp:${REDUNDANT_TYPE} ${first}/${first}/${first}` : "",
    `a=ptime:${FRAME_MS}`,
    sdp.direction ? `a=${sdp.direction}` : "",
    sdp.ssrc === undefined ? "" : `a=ssrc:${sdp.ssrc} cname:k`,
    sdp.nonce ? `a=keyup-nonce:${toHex(sdp.nonce)}` : "",
    // Floor control is RTCP, and this is how Wireshark learns that it is encrypted too.
    sdp.nonce && sdp.floor ? `a=rtcp:${sdp.floor.port}` : "",
    sdp.repeatsGrant ? "a=keyup-repeats-grant" : "",
    sdp.keepsAlive ? "a=keyup-alive" : "",
    sdp.echoes ? "a=keyup-echo" : "",
    sdp.fullDuplex ? "a=keyup-full-duplex" : "",
    sdp.monitor ? "a=keyup-monitor" : "",
  ];
}

function rtpmapOf(codec: Codec): string {
  return `a=rtpmap:${PAYLOAD_TYPE[codec]} ${codec.toUpperCase()}/8000`;
}

function floorOf(at: Endpoint, fmtp: string): FloorStream {
  const items = splitList(fmtp, ";");
  const priority = decimal(valueIn(items, "mc_priority"));
  return {
    ...at,
    queueing: valueIn(items, "mc_queueing") !== undefined,
    priority: priority === undefined ? undefined : Math.min(priority, 255),
    implicitRequest: valueIn(items, "mc_implicit_request") !== undefined,
    granted: valueIn(items, "mc_granted") !== undefined,
    assignedSsrc: decimal(valueIn(items, "mc_ssrc")),
    floorSsrc: decimal(valueIn(items, "mc_floor_ssrc")),
  };
}

function floorLines(floor: FloorStream | undefined): string[] {
  const fmtp = [
    floor?.queueing && "mc_queueing",
    floor?.priority !== undefined && `mc_priority=${floor.priority}`,
    floor?.implicitRequest && "mc_implicit_request",
    floor?.granted && "mc_granted",
    floor?.assignedSsrc !== undefined && `mc_ssrc=${floor.assignedSsrc}`,
    floor?.floorSsrc !== undefined && `mc_floor_ssrc=${floor.floorSsrc}`,
  ]
    .filter(Boolean)
    .join(";");
  return [`m=application ${floor?.port ?? 0} udp MCPTT`, fmtp && `a=fmtp:MCPTT ${fmtp}`];
}

function after(lines: readonly string[], prefix: string): string | undefined {
  return lines.find((line) => line.startsWith(prefix))?.slice(prefix.length);
}

function words(text: string | undefined): string[] {
  return (text ?? "").split(" ", 40).filter((word) => word !== "");
}
