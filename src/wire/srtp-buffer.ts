/** Where a voice packet is sealed or opened. It allocates only when the packets change in size. */
export class VoiceBuffer {
  bytes = new Uint8Array(0);
  /** In XS one DataView call costs a fraction of the same access made byte by byte. */
  data = new DataView(this.bytes.buffer);
  #size = 0;
  #lent = this.bytes;
  #lentStart = 0;
  #lentEnd = 0;

  /** Copies `packet` to `at`, in a buffer of at least `size` bytes. */
  load(packet: Uint8Array, at: number, size: number): void {
    if (size > this.#size) {
      this.#size = size;
      this.bytes = new Uint8Array(size);
      this.data = new DataView(this.bytes.buffer);
      this.#lentEnd = -1;
    }
    this.bytes.set(packet, at);
  }

  /** A view that holds until the next `load`. */
  lend(start: number, end: number): Uint8Array {
    if (end === this.#lentEnd && start === this.#lentStart) return this.#lent;
    this.#lentStart = start;
    this.#lentEnd = end;
    this.#lent = this.bytes.subarray(start, end);
    return this.#lent;
  }
}
