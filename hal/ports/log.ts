/** The board's log, for someone who is bringing it up or looking for a fault. */
export interface Log {
  /** One line, to which the board adds the time. It never waits, and a long line may be cut. */
  write(line: string): void;
}
