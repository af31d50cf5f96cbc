/** Stored settings with every list read out of flash. */
export function plain(root) {
  const read = (_key, value) => (typeof value?.findIndex === "function" ? [...value] : value);
  return JSON.parse(JSON.stringify(root, read));
}
