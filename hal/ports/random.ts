export interface Random {
  /** 32 random bits, unsigned. Fit for keys on a device; seeded in the simulator. */
  uint32(): number;
}
