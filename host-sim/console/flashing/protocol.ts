// What passes between `keyup flash --web` and its page. The page only lends its serial port: binary
// frames are the bytes on the line, in both directions, and these are the text frames.

/** The web server takes no larger frame. */
export const MAX_SERIAL_FRAME_BYTES = 4096;

export interface Choices {
  readonly title: string;
  readonly users: readonly { readonly name: string; readonly board?: string }[];
  readonly boards: readonly { readonly name: string; readonly title: string }[];
  readonly user?: string;
  readonly settingsOnly: boolean;
}

export type PortCall =
  | { readonly do: "open"; readonly baudRate: number }
  | { readonly do: "setLines"; readonly dtr: boolean; readonly rts: boolean }
  | { readonly do: "close" };

export type ToPage =
  | ({ readonly type: "choices" } & Choices)
  | ({ readonly type: "port" } & PortCall)
  | { readonly type: "say"; readonly line: string }
  | { readonly type: "progress"; readonly share: number }
  | { readonly type: "flashed"; readonly user: string }
  | { readonly type: "failed"; readonly reason: string };

export interface FlashRequest {
  readonly type: "flash";
  readonly user: string;
  readonly board: string;
  readonly settingsOnly: boolean;
  readonly usbVendorId?: number;
  readonly usbProductId?: number;
}

export type FromPage =
  | { readonly type: "token"; readonly token: string }
  | FlashRequest
  /** Answers the oldest call on the port that has no answer yet. */
  | { readonly type: "done"; readonly error?: string }
  | { readonly type: "unplugged" };
