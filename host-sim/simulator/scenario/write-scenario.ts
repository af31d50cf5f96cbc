import { relative } from "node:path";
import { Document, isCollection, isSeq, type YAMLMap } from "yaml";
import type { Command } from "../../../src/command.js";
import type { Clip } from "../../files/sound/sound.js";
import { percentText, timeText } from "../../files/yaml/quantities.js";
import { FORMAT_VERSION } from "../../files/yaml/version.js";
import { nameNode } from "../../files/yaml/yaml-nodes.js";
import { byName, differences, fleetShape, unlessEmpty } from "../../fleet/write-fleet.js";
import {
  type Action,
  DEFAULT_NETWORK,
  type Expectation,
  type Network,
  type Scenario,
} from "./scenario.js";

export interface WriteOptions {
  /** Includes passwords and keys. Without them the scenario runs in the clear. */
  readonly secrets?: boolean;
  /** Where the file will be saved. Without it, the paths of sound files are absolute. */
  readonly folder?: string;
}

/** A scenario file, with its fleet inline, that reads back as the same scenario. */
export function scenarioText(scenario: Scenario, options: WriteOptions = {}): string {
  const pathOf = ({ path }: Clip) => (options.folder ? relative(options.folder, path) : path);
  const { voices } = scenario;
  const shape = {
    version: FORMAT_VERSION,
    fleet: fleetShape(scenario.fleet, options.secrets ?? false),
    seed: scenario.seed,
    duration: timeText(scenario.durationMs),
    network: unlessEmpty(networkShape(differences(scenario.network, DEFAULT_NETWORK))),
    voices:
      voices.size === 0
        ? undefined
        : byName(voices, (voice) => ("toneHz" in voice ? { tone: voice.toneHz } : pathOf(voice))),
    steps: scenario.steps.flatMap(({ atMs, action }) => {
      const step = unlessEmpty(actionShape(action, pathOf));
      return step ? [{ at: timeText(atMs), ...step }] : [];
    }),
  };
  const document = new Document(shape, { aliasDuplicateObjects: false });
  for (const path of ["fleet", "fleet.users", "fleet.groups", "voices", "steps"]) {
    oneLineEach(document.getIn(path.split(".")));
  }
  oneLine(document.get("network"));
  return document.toString({ lineWidth: 0, flowCollectionPadding: true });
}

export function networkShape(network: Partial<Network>): Record<string, unknown> {
  const text = (amount: number | undefined, show: (amount: number) => string) =>
    amount === undefined ? undefined : show(amount);
  return {
    delay: text(network.delayMs, timeText),
    jitter: text(network.jitterMs, timeText),
    loss: text(network.loss, percentText),
    burst: network.burst,
    duplicate: text(network.duplicate, percentText),
    bunch: text(network.bunchMs, timeText),
    beacon: text(network.beaconMs, timeText),
    range: text(network.rangeM, (rangeM) => (rangeM === Infinity ? "unlimited" : `${rangeM}m`)),
  };
}

/** An action that does nothing, such as a cut of nobody, has only `undefined` in its shape. */
function actionShape(action: Action, pathOf: (clip: Clip) => string): Record<string, unknown> {
  switch (action.do) {
    case "press":
      return { press: nameNode(action.user), say: action.say && pathOf(action.say) };
    case "release":
    case "nat":
    case "restart":
      return { [action.do]: nameNode(action.user) };
    case "command":
      return { [action.command.do]: commandShape(action.user, action.command) };
    case "tap":
    case "hold":
    case "letGo":
      return { [action.do]: forUser(action.user, action.button) };
    case "gesture":
      return { gesture: forUser(action.user, action.gesture) };
    case "cut":
    case "restore":
      return { [action.do]: action.users.length > 0 ? action.users.map(nameNode) : undefined };
    case "block":
    case "unblock":
      return { [action.do]: [action.from, action.to].map(nameNode) };
    case "move":
      return { move: forUser(action.user, action.position) };
    case "drift":
      return { drift: forUser(action.user, `${action.ppm}ppm`) };
    case "battery":
      return { battery: forUser(action.user, `${action.percent}%`) };
    case "stall":
      return { stall: timeText(action.forMs) };
    case "roam":
    case "freeze":
      return { [action.do]: forUser(action.user, timeText(action.forMs)) };
    case "restartNode":
      return { restart: action.node };
    case "network":
      return { network: unlessEmpty(networkShape(action.change)) };
    case "gateway": {
      const { bunchMs, stallMs, losesEnd } = action.change;
      const [bunch, stall] = [bunchMs, stallMs].map((ms) => (ms === undefined ? ms : timeText(ms)));
      return { gateway: unlessEmpty({ bunch, stall, losesEnd }) };
    }
    case "expect":
      return { expect: unlessEmpty(expectationShape(action.expect)) };
  }
}

function commandShape(user: string, command: Command): unknown {
  switch (command.do) {
    case "select":
      return forUser(user, nameNode(command.group));
    case "volume":
      return forUser(user, command.level);
    case "choose":
      return forUser(user, command.overridingOnly ? "overriding" : "default");
    case "callType":
      return forUser(user, command.callType);
    case "call":
      return [user, command.user].map(nameNode);
    case "hangUp":
      return nameNode(user);
  }
}

function expectationShape({ talking, queued, dozing, hears, shows, light }: Expectation) {
  return {
    talking: talking?.map(nameNode),
    queued: queued?.map(nameNode),
    dozing: dozing?.map(nameNode),
    hears: hears?.size ? byName(hears, (names) => names.map(nameNode)) : undefined,
    shows: shows?.size ? byName(shows, String) : undefined,
    light: light?.size ? byName(light, String) : undefined,
  };
}

function forUser(user: string, value: unknown): Map<unknown, unknown> {
  return new Map([[nameNode(user), value]]);
}

function oneLineEach(node: unknown): void {
  if (!isCollection(node)) return;
  node.flow = false;
  const children = isSeq(node) ? node.items : (node as YAMLMap).items.map((pair) => pair.value);
  for (const child of children) oneLine(child);
}

function oneLine(node: unknown): void {
  if (isCollection(node)) node.flow = true;
}
