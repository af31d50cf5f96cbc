import { basename, join } from "node:path";
import { isOneMachine } from "../../src/call/on-network/server-finder.js";
import { rateOf } from "../../src/voice/rate.js";
import { SIP_PORT } from "../../src/wire/sip-port.js";
import { InputError } from "../files/input-error.js";
import { PACKAGE_ROOT } from "../files/package-root.js";
import { MAX_PORT, wholeNumberOf } from "../files/whole-number.js";
import { quote } from "../files/words.js";
import { hostIn } from "../fleet/read-endpoints.js";
import { readFleet } from "../fleet/read-fleet.js";
import { lookUp } from "../sockets/look-up.js";
import { ANY_ADDRESS } from "../sockets/own-address.js";
import { type Asset, bundlePage } from "./bundle.js";
import { Desk } from "./desk.js";
import { chooseUsers, onBoard, publicFleet } from "./page-fleet.js";
import type { Remote } from "./remote-stage.js";
import { readClips } from "./voices.js";
import { serveSite, type WebServer } from "./web-server.js";

const DEMO_FLEET = join(PACKAGE_ROOT, "host-sim/console/demo-fleet.yaml");

export interface LiveFlags {
  readonly port?: string;
  readonly server?: string;
  readonly user?: readonly string[];
  readonly board?: string;
}

export interface Live extends WebServer {
  /** What the user should know about who is on the page. */
  readonly note: string | undefined;
}

export async function startLive(path: string | undefined, flags: LiveFlags): Promise<Live> {
  const port = wholeNumberOf("--port", flags.port, 0, MAX_PORT);
  const swallowed = path === undefined && flags.user?.find((name) => /\.(ya?ml|json)$/i.test(name));
  if (swallowed) {
    throw new InputError(`--user takes every name after it, so put ${quote(swallowed)} before it.`);
  }
  if (flags.server !== undefined && path === undefined) {
    throw new InputError("--server needs the fleet file that the server runs.");
  }
  const fleet = readFleet(path ?? DEMO_FLEET);
  const chosen = chooseUsers(fleet, flags.user ?? [], flags.server !== undefined);
  const users = flags.board === undefined ? chosen : onBoard(chosen, flags.board);
  const server = flags.server === undefined ? undefined : await findServer(flags.server);
  const assets = await bundlePage();
  const desk = new Desk({
    title: path === undefined ? "demo fleet" : basename(path),
    fleet: publicFleet(fleet, users),
    clips: readClips(rateOf(fleet.codec)),
    remote: server && { fleet, users, ...server },
  });
  const assetAt = (at: string): Asset | undefined => {
    if (at === "/scenario.yaml") return { type: "text/yaml", body: desk.session.scenario() };
    if (at !== "/capture.pcap") return assets.get(at);
    return { type: "application/vnd.tcpdump.pcap", body: desk.session.capture.file() };
  };
  try {
    const web = await serveSite({ assetAt, admit: (socket) => desk.admit(socket) }, port);
    const cutShort = flags.user === undefined && users.length < fleet.users.size;
    return {
      url: web.url,
      note: cutShort
        ? `The page has the first ${users.length} of ${fleet.users.size} users. Choose others with --user.`
        : undefined,
      close() {
        web.close();
        desk.close();
      },
    };
  } catch (error) {
    desk.close();
    throw error;
  }
}

async function findServer(text: string): Promise<Pick<Remote, "server" | "foundAt">> {
  const [host, digits, extra] = text.split(":");
  if (!host || extra !== undefined) {
    throw new InputError(`--server is HOST:PORT, such as 192.168.1.10:5060, not ${quote(text)}.`);
  }
  const port = wholeNumberOf("The port of --server", digits, 1, MAX_PORT) ?? SIP_PORT;
  const address = hostIn(host) ?? host;
  const foundAt = await lookUp(address, ANY_ADDRESS);
  if (foundAt === undefined) throw new InputError(`--server: ${quote(host)} has no IPv4 address.`);
  if (!isOneMachine(foundAt)) {
    throw new InputError(`--server: ${foundAt} is not the address of one machine.`);
  }
  return { server: { address, port }, foundAt };
}
