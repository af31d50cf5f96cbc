// How a fleet has changed, in the keys and the words of the fleet file.
import { isScalar } from "yaml";
import type { Fleet } from "./fleet.js";
import { fleetShape } from "./write-fleet.js";

export interface Change {
  /** Such as `users.ana.priority`. */
  readonly setting: string;
  /** It never shows a secret. */
  readonly change: string;
}

const SECRET_KEYS = ["password", "key"];
/** The keys under these are names. */
const NAMED = ["users", "groups"];

/** Gives a function that tells what has been changed in `fleet` since this call. */
export function changesSince(fleet: Fleet): () => Change[] {
  const before = fleetShape(fleet, true);
  return () => differences(before, fleetShape(fleet, true), []);
}

function differences(before: unknown, after: unknown, path: readonly string[]): Change[] {
  const setting = path.join(".");
  const isNamed = path.length === 2 && NAMED.includes(path[0] as string);
  if (isNamed && !(before && after)) return [{ setting, change: after ? "added" : "removed" }];
  const [old, next] = [partsOf(before), partsOf(after)];
  if ((old ?? next) && (old || before === undefined) && (next || after === undefined)) {
    return [...new Set([...(old?.keys() ?? []), ...(next?.keys() ?? [])])].flatMap((key) =>
      differences(old?.get(key), next?.get(key), [...path, key]),
    );
  }
  const change = changeOf(before, after, path.at(-1) as string);
  return change ? [{ setting, change }] : [];
}

function changeOf(before: unknown, after: unknown, key: string): string | undefined {
  const [was, is] = [textOf(before), textOf(after)];
  if (was === is) return undefined;
  if (SECRET_KEYS.includes(key)) return before && after ? "renewed" : after ? "added" : "removed";
  if (key !== "members" || !Array.isArray(before) || !Array.isArray(after)) {
    return `${is}, and was ${was}`;
  }
  const only = (list: unknown[], other: unknown[], verb: string): string[] => {
    const others = new Set(other.map(textOf));
    const names = list.map(textOf).filter((name) => !others.has(name));
    return names.length > 0 ? [`${names.join(", ")} ${verb}`] : [];
  };
  return [...only(after, before, "added"), ...only(before, after, "removed")].join("; ");
}

/** Undefined for a value that has no keys. A list of maps has the numbers from 1. */
function partsOf(value: unknown): Map<string, unknown> | undefined {
  if (typeof value !== "object" || value === null || isScalar(value)) return undefined;
  if (value instanceof Map) return new Map([...value].map(([key, it]) => [textOf(key), it]));
  if (!Array.isArray(value)) return new Map(Object.entries(value));
  return value.some(partsOf) ? new Map(value.map((it, at) => [`${at + 1}`, it])) : undefined;
}

function textOf(value: unknown): string {
  if (value === undefined) return "the default";
  if (Array.isArray(value)) return `[${value.map(textOf).join(", ")}]`;
  return partsOf(value) ? "a map" : String(isScalar(value) ? value.value : value);
}
