/** What the server and the IWF tell their operator. Users and calls go by their names. */
export type ServerEvent =
  | { readonly type: "registered" | "unregistered"; readonly user: string; readonly from: string }
  | { readonly type: "joined" | "left"; readonly user: string; readonly call: string }
  | { readonly type: "refused"; readonly from: string; readonly reason: string }
  | {
      readonly type: "floor";
      readonly call: string;
      /** The overriding talker first. */
      readonly talkers: readonly string[];
      readonly queue: readonly string[];
    };

export type ServerLog = (event: ServerEvent) => void;
