import type { Crypto } from "../../hal/ports/crypto.js";
import type { NodeInfo } from "../simulator/report/run-record.js";
import type { Action, Network } from "../simulator/scenario/scenario.js";
import type { UserRadio } from "../simulator/world/user-radio.js";
import type { WorldObserver } from "../simulator/world/world-observer.js";

/** Where the page's radios run: a `World`, or a `RemoteStage` in front of a real server. */
export interface Stage {
  readonly nowMs: number;
  readonly nodes: readonly NodeInfo[];
  readonly radios: ReadonlyMap<string, UserRadio>;
  readonly medium: { readonly network: Network };
  radio(name: string): UserRadio;
  advanceTo(untilMs: number): void;
  apply(action: Action): void;
  close(): void;
}

export interface StageOptions {
  readonly observers: readonly WorldObserver[];
  readonly crypto: Crypto;
}
