import { createHash } from "node:crypto";

const keyFor = (name) => createHash("sha256").update(name).digest("hex").slice(0, 32);

/** The same fleet, in its file's shape, with every password and key that it can have. */
export function withKeys(fleet) {
  const each = (table, secretsOf) =>
    Object.fromEntries(
      Object.entries(table).map(([name, entry]) => [name, { ...entry, ...secretsOf(entry, name) }]),
    );
  return {
    ...fleet,
    users: each(
      fleet.users,
      (user, name) => user.radio !== "lmr" && { key: keyFor(name), password: keyFor(`${name}!`) },
    ),
    groups: each(
      fleet.groups,
      (group, name) => group.mode === "off-network" && { key: keyFor(`group ${name}`) },
    ),
  };
}
