/** Small records that outlive a power cut. Keys are at most 15 ASCII characters. */
export interface Storage {
  read(key: string): Uint8Array | undefined;
  /** False if it failed. A power cut during the write may leave anything under this one key. */
  write(key: string, bytes: Uint8Array): boolean;
}
