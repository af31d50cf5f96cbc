import type { CallType } from "./floor/rank.js";

/** What a user can do besides pressing to talk: from the menu, or from a scenario. */
export type Command =
  | { readonly do: "select"; readonly group: string }
  | { readonly do: "volume"; readonly level: number }
  | { readonly do: "choose"; readonly overridingOnly: boolean }
  | { readonly do: "callType"; readonly callType: CallType }
  | { readonly do: "call"; readonly user: string }
  | { readonly do: "hangUp" };
