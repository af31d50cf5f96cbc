// The body of a greeting, by which members of a keyed off-network group show that they are there.

export const MAX_ECHOES = 32;
const TICKS_BYTES = 4;
const ECHO_BYTES = 12;
const ASKS = 0x80000000;

/** Names a packet that the greeter has just heard. */
export interface Echo {
  /** The first two words of its session ID. */
  readonly id0: number;
  readonly id1: number;
  readonly number: number;
  /** The greeter wants an echo in return. */
  readonly asks: boolean;
}

export interface Greeting {
  /** The greeter's clock. */
  readonly ticks: number;
  readonly echoes: readonly Echo[];
}

export function encodeGreeting({ ticks, echoes }: Greeting): Uint8Array {
  const bytes = new Uint8Array(TICKS_BYTES + ECHO_BYTES * echoes.length);
  const data = new DataView(bytes.buffer);
  data.setInt32(0, ticks);
  echoes.forEach(({ id0, id1, number, asks }, place) => {
    const at = TICKS_BYTES + ECHO_BYTES * place;
    data.setInt32(at, id0);
    data.setInt32(at + 4, id1);
    data.setUint32(at + 8, number + (asks ? ASKS : 0));
  });
  return bytes;
}

export function decodeGreeting(bytes: Uint8Array): Greeting | undefined {
  const count = (bytes.length - TICKS_BYTES) / ECHO_BYTES;
  if (!Number.isInteger(count) || count > MAX_ECHOES) return undefined;
  const data = new DataView(bytes.buffer, bytes.byteOffset);
  const echoes: Echo[] = [];
  for (let at = TICKS_BYTES; at < bytes.length; at += ECHO_BYTES) {
    const word = data.getUint32(at + 8);
    const number = word % ASKS;
    echoes.push({ id0: data.getInt32(at), id1: data.getInt32(at + 4), number, asks: word >= ASKS });
  }
  const ticks = data.getInt32(0);
  return ticks < 0 ? undefined : { ticks, echoes };
}
