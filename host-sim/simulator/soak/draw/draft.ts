// A scenario in the shape of its file. The real reader checks it, and the shrinker cuts it down.

export type Options = Record<string, unknown>;

export interface DraftGroup extends Options {
  members: string[];
}

export interface DraftFleet extends Options {
  users: Record<string, Options>;
  groups: Record<string, DraftGroup>;
}

export interface Draft {
  fleet: DraftFleet;
  seed: number;
  duration: string;
  network: Options;
  voices: Record<string, { tone: number }>;
  steps: Options[];
}

export function ms(timeMs: number): string {
  return `${timeMs}ms`;
}

export function step(atMs: number, action: Options): Options {
  return { at: ms(atMs), ...action };
}

export function timeOf({ at }: Options): number {
  return Number.parseInt(String(at), 10);
}

export function handsetsOf({ users }: DraftFleet): string[] {
  return Object.keys(users).filter((name) => users[name]?.radio !== "lmr");
}
