import type { GatewayChange, Network, Position, Scenario } from "../../scenario/scenario.js";
import { History } from "./history.js";

export const JOINED_BY_MS = 1000;
/** How long after the last fault every rule must hold exactly again. */
export const RECOVERY_MS = 6000;
/** A dozing handset uses each of its ports once in 27 s, and only then mends a path. */
export const DOZING_RECOVERY_MS = RECOVERY_MS + 27_000;
/** The off-network timers are set for a hop no longer than this. */
const CLEAN_DELAY_MS = 20;
/** The IWF waits this long for the packet that ends a transmission. */
const LOST_END_MS = 400;
/** A grant, the permit tone, two full jitter buffers, and the three windows that measure a level. */
export const SETTLE_MS = 650;

/** When a scenario's network is at fault, from its steps alone. */
export class Conditions {
  readonly #troubled = new History(false);
  readonly #misnamed: History<boolean>;
  readonly #cleanHopMs: number;
  readonly #recoveryMs: number;
  #worstHopMs = 0;

  constructor(scenario: Scenario) {
    const { fleet, network: first, steps } = scenario;
    this.#misnamed = whileMisnamed(scenario);
    const isSaving = fleet.power === "saving";
    this.#recoveryMs = isSaving ? DOZING_RECOVERY_MS : RECOVERY_MS;
    const cut = new Set<string>();
    const blocked = new Set<string>();
    const spans: [fromMs: number, toMs: number][] = [];
    const positions = new Map<string, Position>();
    let network = first;
    let gateway: GatewayChange = {};
    let stalledMs = 0;
    let sinceMs: number | undefined;
    const look = (atMs: number): void => {
      const { delayMs, jitterMs, bunchMs } = network;
      this.#worstHopMs = Math.max(this.#worstHopMs, delayMs + jitterMs + bunchMs);
      const hasHabits = Boolean(gateway.bunchMs || gateway.losesEnd);
      const isApart = cut.size + blocked.size > 0 || spreadOf(positions) > network.rangeM;
      const isBad = isApart || hasHabits || !isClean(network);
      if (!isBad && sinceMs !== undefined) spans.push([sinceMs, atMs]);
      sinceMs = isBad ? (sinceMs ?? atMs) : undefined;
    };
    look(0);
    for (const { atMs, action } of steps) {
      if (action.do === "network") network = { ...network, ...action.change };
      if (action.do === "cut") for (const name of action.users) cut.add(name);
      if (action.do === "restore") for (const name of action.users) cut.delete(name);
      if (action.do === "block") blocked.add(`${action.from}\n${action.to}`);
      if (action.do === "unblock") blocked.delete(`${action.from}\n${action.to}`);
      if (action.do === "stall" || action.do === "freeze") stalledMs += action.forMs;
      if (action.do === "move") positions.set(action.user, action.position);
      if (action.do === "nat" && atMs > 0) spans.push([atMs, atMs]);
      if (action.do === "gateway") {
        const { bunchMs = 0, stallMs = 0, losesEnd } = action.change;
        gateway = { ...gateway, ...action.change };
        stalledMs += bunchMs + stallMs + (losesEnd ? LOST_END_MS : 0);
        spans.push([atMs, atMs + stallMs]);
      }
      if ("forMs" in action) spans.push([atMs, atMs + action.forMs]);
      if (action.do === "restart" || action.do === "restartNode") spans.push([atMs, atMs]);
      look(atMs);
    }
    if (sinceMs !== undefined) spans.push([sinceMs, Number.POSITIVE_INFINITY]);
    this.#cleanHopMs = Math.min(this.#worstHopMs, CLEAN_DELAY_MS);
    this.#worstHopMs += stalledMs + (isSaving ? first.beaconMs : 0);
    const edges = spans.flat().sort((a, b) => a - b);
    for (const edgeMs of edges) {
      this.#troubled.set(edgeMs, true);
      this.#troubled.set(
        edgeMs,
        spans.some(([fromMs, toMs]) => fromMs <= edgeMs && edgeMs < toMs),
      );
    }
  }

  /** Whether there was no fault at any moment from one time to the other. */
  isClean(fromMs: number, toMs: number): boolean {
    return !this.#troubled.ever(fromMs, toMs, Boolean);
  }

  /** Whether any fault is so long past that nothing may be put down to it. */
  isCalm(atMs: number): boolean {
    if (atMs < JOINED_BY_MS || this.#misnamed.ever(atMs - SETTLE_MS, atMs, Boolean)) return false;
    return this.isClean(atMs - this.#recoveryMs, atMs);
  }

  /** The longest that a packet which arrives at this time can have taken over one hop. */
  hopMs(atMs: number): number {
    return this.isCalm(atMs) ? this.#cleanHopMs : this.#worstHopMs;
  }
}

/** A gateway names a radio once, as it keys, so an IWF that restarts must guess until it unkeys. */
function whileMisnamed({ fleet, steps }: Scenario): History<boolean> {
  const history = new History(false);
  const radios = [...fleet.users.values()].filter(({ radio }) => radio === "lmr");
  const keyed = new Set<string>();
  let unnamed: string[] = [];
  for (const { atMs, action } of radios.length > 1 ? steps : []) {
    if (action.do === "press") keyed.add(action.user);
    if (action.do === "release") keyed.delete(action.user);
    if (action.do === "restartNode" && action.node === "iwf") unnamed = radios.map((it) => it.name);
    unnamed = unnamed.filter((name) => keyed.has(name));
    history.set(atMs, unnamed.length > 0);
  }
  return history;
}

function isClean({ delayMs, jitterMs, loss, duplicate, bunchMs }: Network): boolean {
  const isSteady = jitterMs + loss + duplicate + bunchMs === 0;
  return isSteady && delayMs <= CLEAN_DELAY_MS;
}

/** The greatest distance between two handsets. */
function spreadOf(positions: ReadonlyMap<string, Position>): number {
  const all = [...positions.values()];
  return Math.max(0, ...all.flatMap((a) => all.map((b) => Math.hypot(a[0] - b[0], a[1] - b[1]))));
}
