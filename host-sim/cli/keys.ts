import type { Command } from "commander";

export function addKeysCommand(program: Command): void {
  program
    .command("keys")
    .description("make the passwords and keys that a fleet lacks")
    .argument("<fleet>", "the fleet file")
    .option(
      "--renew <name>",
      "also replace all that this user's handset holds, or this group's key; may be repeated",
      (name: string, earlier: string[] = []) => [...earlier, name],
    )
    .action(async (fleet: string, { renew }: { renew?: string[] }) => {
      const { makeSecrets } = await import("../fleet/make-secrets.js");
      const { listOf } = await import("../files/words.js");
      const { path, made, handsets, fetching, linked } = makeSecrets(fleet, renew);
      if (linked) console.log(`${fleet} now names ${path}.`);
      if (made.length === 0) return console.log("No password or key is missing.");
      console.log(`Wrote to ${path}:`);
      for (const kind of ["password", "key"]) {
        const owners = made
          .filter((slot) => slot.kind === kind)
          .map(({ section, name }) => (section === "groups" ? `group ${name}` : name));
        if (owners.length > 0) console.log(`  a new ${kind} for ${listOf(owners, "and")}`);
      }
      const overTheAir = new Set(fetching);
      const byCable = handsets.filter((name) => !overTheAir.has(name));
      const flash =
        byCable.length > 0 ? ` To put them to use, flash ${listOf(byCable, "and")}.` : "";
      console.log(`A running keyup serve takes them up by itself.${flash}`);
      if (fetching.length === 0) return;
      console.log(
        `They reach ${listOf(fetching, "and")} over the air. Flash any that the server's log does ` +
          "not then name as running the new settings.",
      );
    });
}
