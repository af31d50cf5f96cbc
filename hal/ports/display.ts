/** The one word for what a handset is doing. */
export type Shows =
  | "no-service"
  | "idle"
  | "requesting"
  | "queued"
  | "denied"
  | "talking"
  | "talking-overridden"
  | "overridden"
  | "timed-out"
  | "listening";

export interface MenuView {
  readonly title: string;
  /** A window of at most four items, which holds the selected one. */
  readonly items: readonly string[];
  readonly selected: number;
}

/** Everything on the screen, already worded. A display lays it out and decides nothing. */
export interface Screen {
  readonly shows: Shows;
  /** The state's colour and the colour of text on it, as 0xRRGGBB. */
  readonly colour: number;
  readonly ink: number;
  /** The group, or the other party of a private call. */
  readonly title: string;
  /** The state in at most 10 characters, such as "TALK" or "QUEUED 2". */
  readonly headline: string;
  /** At most two lines: who is talking, or why not. */
  readonly lines: readonly string[];
  /** Short notes for the foot of the screen, most important first, such as "EMERGENCY". */
  readonly badges: readonly string[];
  /** 1 is next; undefined unless queued. The headline already says it. */
  readonly queuePosition: number | undefined;
  /** Talk time left; undefined unless talking against a limit. */
  readonly secondsLeft: number | undefined;
  readonly link: "down" | "searching" | "server" | "direct";
  /** The strength of the link to a server, from 1 to 3. Without a measure it is drawn as 3. */
  readonly bars?: number;
  readonly encrypted: boolean;
  readonly batteryPercent: number | undefined;
  /** Covers the state while it is open. */
  readonly menu: MenuView | undefined;
}

export interface Display {
  /** Called only when something changes. */
  show(screen: Screen): void;
}
