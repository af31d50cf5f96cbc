import type { Report } from "../../../src/wire/update-packet.js";
import { printable } from "../../files/words.js";

const MAX_FIELDS = 24;
const MAX_TEXT_LENGTH = 64;
const TYPES: Readonly<Record<keyof Report, string>> = {
  settings: "string",
  form: "number",
  board: "string",
  version: "string",
  slotBytes: "number",
  batteryPercent: "number",
  signalDbm: "number",
  failedSettings: "string",
  failedFirmware: "string",
};

/** Keeps the fields that are short and plain, also those that later firmware adds. */
export function reportIn(value: unknown): Report | undefined {
  const fields = Object.entries(typeof value === "object" ? (value ?? {}) : {})
    .slice(0, MAX_FIELDS)
    .filter(([name, field]) => {
      const type = Object.hasOwn(TYPES, name) ? TYPES[name as keyof Report] : typeof field;
      return /^[a-z]\w{0,31}$/.test(name) && typeof field === type && isPlain(field);
    });
  const report = Object.fromEntries(fields) as Partial<Report>;
  return report.settings === undefined || report.form === undefined
    ? undefined
    : (report as Report);
}

function isPlain(field: unknown): boolean {
  if (typeof field !== "string") return typeof field === "boolean" || Number.isFinite(field);
  return field.length <= MAX_TEXT_LENGTH && printable(field) === field;
}
