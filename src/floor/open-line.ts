import type { FloorMachine, FloorOutput, Request, Talker } from "./machine.js";

/** Stands where the floor machine would in a full-duplex call, where nobody has to ask. */
export class OpenLine implements FloorMachine {
  readonly request: Request;
  readonly overriding = undefined;
  readonly deadlineMs = Infinity;
  talker: Talker | undefined;
  readonly #peerUri: string;
  readonly #output: FloorOutput;

  constructor(peerUri: string, receiveOnly: boolean, output: FloorOutput) {
    this.request = receiveOnly
      ? { state: "none" }
      : { state: "talking", endsAtMs: Infinity, warned: false };
    this.#peerUri = peerUri;
    this.#output = output;
  }

  voice(ssrc: number): void {
    if (this.talker?.ssrc === ssrc) return;
    this.talker = { ssrc, uri: this.#peerUri, callType: "normal" };
    this.#output.changed();
  }

  press(): void {}
  release(): void {}
  receive(): void {}
  tick(): void {}
}
