export const SECTOR_BYTES = 4096;

/**
 * A partition of NOR flash. Erasing sets a sector's bits, and writing can only clear them. Both
 * stall the processor, and a power cut during either may leave anything in the bytes concerned.
 */
export interface Flash {
  read(offset: number, length: number): Uint8Array;
  /** The same bytes, which must be UTF-8. */
  text(offset: number, length: number): string;
  /** Erases the sector that starts at `offset`. False if it failed. */
  erase(offset: number): boolean;
  /** False if it failed. */
  write(offset: number, bytes: Uint8Array): boolean;
}
