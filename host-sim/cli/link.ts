import type { Command } from "commander";
import { InputError } from "../files/input-error.js";
import { wholeNumberOf } from "../files/whole-number.js";
import { quote } from "../files/words.js";

const DAY_MS = 86_400_000;

interface LinkFlags {
  readonly user: string;
  readonly console: string;
  readonly days: string;
}

export function addLinkCommand(program: Command): void {
  program
    .command("link")
    .description("print a link, and its QR code, that signs a user in to the console")
    .argument("<fleet>", "the fleet file that the server runs")
    .requiredOption("--user <name>", "whom it signs in")
    .requiredOption(
      "--console <[host:]port>",
      "where it is; the host is the fleet's server by default",
    )
    .option("--days <n>", "how long the link can be used", "7")
    .action(async (path: string, flags: LinkFlags) => {
      const { readFleet } = await import("../fleet/read-fleet.js");
      const { userNamed } = await import("../fleet/names.js");
      const { maySignIn, tokenFor } = await import("../console/crew/tokens.js");
      const { isLoopbackHost } = await import("../console/http.js");
      const { renderANSI } = await import("uqr");
      const days = wholeNumberOf("--days", flags.days, 1, 365) as number;
      const fleet = readFleet(path);
      const user = userNamed(fleet, flags.user);
      if (!maySignIn(fleet, user)) {
        const why = user.radio === "lmr" ? "is an LMR radio" : "has no password; see `keyup keys`";
        throw new InputError(`${quote(user.name)} ${why}.`);
      }
      const url = urlOf(flags.console, fleet.server?.address ?? "127.0.0.1");
      const until = new Date(Date.now() + days * DAY_MS);
      url.hash = tokenFor(user, "link", until.getTime());
      // Each cell has its own colour, so that the code can be scanned from a dark terminal too.
      console.log(`${renderANSI(url.href, { border: 2 })}\n${url.href}`);
      console.log(
        `Whoever has this can sign in as ${user.name}, until ${until.toISOString().slice(0, 10)}.`,
      );
      if (isLoopbackHost(url.host)) {
        console.error("It opens only on this machine. For a phone, give --console HOST:PORT.");
      }
    });
}

function urlOf(place: string, serverHost: string): URL {
  const written = /^\d+$/.test(place) ? `${serverHost}:${place}` : place.replace(/^https:\/\//, "");
  if (/^[^/:]+(:\d+)?\/?$/.test(written) && URL.canParse(`https://${written}`)) {
    return new URL(`https://${written}`);
  }
  throw new InputError(
    `--console is a port, or HOST:PORT such as ptt.example:8443, not ${quote(place)}.`,
  );
}
