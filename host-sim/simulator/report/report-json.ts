import { closeSync, openSync, writeFileSync } from "node:fs";
import type { RunRecord } from "./run-record.js";

const ITEMS_PER_WRITE = 1000;

/** Each item of a list gets one line, which suits grep and diff. A missing value is null. */
export function writeReportJson(record: RunRecord, path: string): void {
  const { name, passed, seed, engine, durationMs, accessTime, mouthToEar, awakeShare, ...rest } =
    record;
  const fields = { version: 1, name, passed, seed, engine, durationMs, accessTime, mouthToEar };
  const file = openSync(path, "w");
  try {
    let separator = "{";
    for (const [key, value] of Object.entries({ ...fields, awakeShare, ...rest })) {
      writeFileSync(file, `${separator}\n  "${key}": `);
      if (Array.isArray(value) && value.length > 0) writeList(file, value);
      else writeFileSync(file, json(value));
      separator = ",";
    }
    writeFileSync(file, "\n}\n");
  } finally {
    closeSync(file);
  }
}

function writeList(file: number, items: readonly unknown[]): void {
  for (let from = 0; from < items.length; from += ITEMS_PER_WRITE) {
    const lines = items.slice(from, from + ITEMS_PER_WRITE).map((item) => `\n    ${json(item)}`);
    writeFileSync(file, (from === 0 ? "[" : ",") + lines.join(","));
  }
  writeFileSync(file, "\n  ]");
}

function json(value: unknown): string {
  return JSON.stringify(value, (_key, item) => item ?? null);
}
