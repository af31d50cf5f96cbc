/** Where a voice packet is sealed or opened. It allocates only when the packets change in size. */
export class VoiceBuffer {
  bytes = new Uint8Array(0);
  /** In XS one DataView call costs a fraction of the same access made byte by byte. */
  data = new DataView(this.bytes.buffer);
  #lent = this.bytes;

  /** Copies `packet` to `at`, in a buffer of at least `size` bytes. */
  load(packet: Uint8Array, at: number, size: number): void {
    if (size > this.bytes.length) {
      this.bytes = new Uint8Array(size);
      this.data = new DataView(this.bytes.buffer);
      this.#lent = this.bytes;
    }
    this.bytes.set(packet, at);
  }

  /** A view that holds until the next `load`. */
  lend(start: number, end: number): Uint8Array {
    const lent = this.#lent;
    if (lent.byteOffset === start && lent.length === end - start) return lent;
    this.#lent = this.bytes.subarray(start, end);
    return this.#lent;
  }
}
