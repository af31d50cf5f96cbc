import { type Caller, type HostCalls, resultOf } from "../protocol.js";

// xsnap's own globals.
declare function issueCommand(query: ArrayBufferLike): ArrayBuffer;
declare const Base64: { encode(bytes: ArrayBufferLike): string; decode(text: string): ArrayBuffer };

const encoder = new TextEncoder();
const decoder = new TextDecoder();

export function bufferOf(text: string): ArrayBufferLike {
  return encoder.encode(text).buffer;
}

export function textOf(buffer: ArrayBuffer): string {
  return decoder.decode(buffer);
}

export function encode({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  return Base64.encode(buffer.slice(byteOffset, byteOffset + byteLength));
}

export function decode(text: string): Uint8Array {
  return text === "" ? new Uint8Array(0) : new Uint8Array(Base64.decode(text));
}

/** Blocks until Node has answered. */
export const host: Caller<HostCalls> = (name, ...args) =>
  resultOf(textOf(issueCommand(bufferOf(JSON.stringify([name, args])))));
