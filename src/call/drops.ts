/** Datagrams that call control has dropped since power-on, by reason. */
export class Drops {
  /** From somebody who is no party to the call. */
  stranger = 0;
  /** Forged, replayed, or sealed with another key. */
  unauthentic = 0;
  malformed = 0;
  /** Well formed, but it asks for what the group does not allow or the handset cannot do. */
  unacceptable = 0;

  get total(): number {
    return this.stranger + this.unauthentic + this.malformed + this.unacceptable;
  }

  /** Counts a packet from the right sender, by what came of opening it. */
  unreadable(opened: Uint8Array | undefined): void {
    if (opened === undefined) this.unauthentic++;
    else this.malformed++;
  }
}
