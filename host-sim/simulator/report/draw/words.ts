/** Such as "3.25 s", or "12:03.25" from the first minute on. */
export function timeText(atMs: number, decimals = 3): string {
  const scale = 10 ** decimals;
  const units = Math.floor((atMs * scale) / 1000);
  const seconds = ((units % (60 * scale)) / scale).toFixed(decimals);
  const minutes = Math.floor(units / (60 * scale));
  if (minutes === 0) return `${seconds} s`;
  return `${minutes}:${Number(seconds) < 10 ? "0" : ""}${seconds}`;
}

/** Such as "1 user" or "1,200 users", whatever the machine's locale. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Such as "ana, ben, cy and 12 more". */
export function listed(names: readonly string[], limit = 8): string {
  if (names.length === 0) return "nobody";
  if (names.length <= limit) return names.join(", ");
  return `${names.slice(0, limit).join(", ")} and ${names.length - limit} more`;
}
