// What the server and the console's process say to each other.
import type { Endpoint } from "../../../hal/ports/link.js";
import type { Fleet } from "../../fleet/fleet.js";
import type { ServerEvent } from "../../server/events.js";
import type { Certificate } from "./certificate.js";
import type { DispatchRequest, Overview } from "./protocol.js";

export interface ConsoleSetup {
  readonly at: Endpoint;
  readonly certificate: Certificate;
  /** Where the pages' handsets find the server. */
  readonly server: Endpoint;
  readonly recordings: string | undefined;
  readonly fleet: Fleet;
}

export type ToConsole =
  | ({ readonly is: "setup" } & ConsoleSetup)
  | { readonly is: "fleet"; readonly fleet: Fleet }
  | { readonly is: "overview"; readonly overview: Overview }
  | { readonly is: "voice"; readonly group: string; readonly packet: Uint8Array };

export type ToServer =
  | { readonly is: "ready" }
  | { readonly is: "failed"; readonly cause: string }
  | { readonly is: "event"; readonly event: ServerEvent }
  /** Whether any dispatcher's page is open, and every group that one listens to. */
  | { readonly is: "watching"; readonly isWatched: boolean; readonly groups: readonly string[] }
  | {
      readonly is: "order";
      readonly by: string;
      readonly order: Exclude<DispatchRequest, { do: "listen" }>;
    };
