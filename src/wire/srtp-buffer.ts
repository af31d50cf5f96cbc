/** Where a voice packet is sealed or opened. It allocates only when the packets change in size. */
export class VoiceBuffer {
  bytes = new Uint8Array(0);
  /** In XS one DataView call costs a fraction of the same access made byte by byte. */
  data = new DataView(this.bytes.buffer);
  #lent = this.bytes;

  /** Copies `packet` to the start, with room for it to grow by `spareBytes`. */
  load(packet: Uint8Array, spareBytes: number): void {
    if (packet.length + spareBytes > this.bytes.length) {
      this.bytes = new Uint8Array(packet.length + spareBytes);
      this.data = new DataView(this.bytes.buffer);
      this.#lent = this.bytes;
    }
    this.bytes.set(packet);
  }

  /** The first `length` bytes, until the next `load`. */
  lend(length: number): Uint8Array {
    if (this.#lent.length !== length) this.#lent = this.bytes.subarray(0, length);
    return this.#lent;
  }
}
