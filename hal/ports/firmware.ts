/** The two slots for the firmware: the one that runs, and the one for its update. */
export interface FirmwareSlots {
  /** The name of the board's folder, and the version of what runs. */
  readonly board: string;
  readonly version: string;
  /** The most that the other slot holds. */
  readonly slotBytes: number;
  /** What runs has come over the air. Unless it is kept, the next start has the one before. */
  isOnTrial(): boolean;
  keep(): void;
  /** Adds the next piece to the other slot. One at offset 0 starts afresh. False if it failed. */
  write(offset: number, bytes: Uint8Array): boolean;
  /** If what was written is a whole program for this chip, has the next start try it. */
  install(): boolean;
}
