/** A fleet in its file's shape: `groupCount` groups of `size` handsets, each in one group. */
export function fleetOf(groupCount, size) {
  const names = (group) => Array.from({ length: size }, (_, member) => `u${group}-${member}`);
  const groups = Array.from({ length: groupCount }, (_, group) => names(group));
  return {
    users: Object.fromEntries(groups.flat().map((name) => [name, {}])),
    groups: Object.fromEntries(groups.map((members, group) => [`g${group}`, { members }])),
  };
}
