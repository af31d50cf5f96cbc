import { networksOf, type Provisioning } from "../../hal/provisioning.js";
import { printable, quote } from "../files/words.js";
import type { BoardSpec } from "./boards.js";
import { mcconfig } from "./build.js";
import type { ImageSource } from "./image-source.js";
import type { Found } from "./toolchain.js";

export interface Plan {
  readonly board: BoardSpec;
  readonly provisioning: Provisioning;
  /** Undefined if only the settings are written. */
  readonly source: ImageSource | undefined;
  readonly port: Found<string>;
}

/** Says which secrets go in, and never what they are. */
export function planText({ board, provisioning, source, port }: Plan): string {
  const { settings, wifi } = provisioning;
  const { sdk, idf } = source?.toolchain ?? {};
  const groups = [...(settings?.groups ?? [])];
  const networks = networksOf(wifi);
  const secrets = [
    networks.some(({ password }) => password !== undefined) && "the Wi-Fi password",
    settings?.password !== undefined && "this user's password",
    settings?.key !== undefined && "this user's key",
    ...groups.map(
      (group) => group.mode === "off-network" && group.key && `the key of ${quote(group.name)}`,
    ),
  ].filter(Boolean);
  const rows = {
    Board: board.title,
    Firmware: settings ? `the handset of ${quote(settings.name)}` : "the self-test",
    Groups: groups.map((group) => quote(group.name)).join(", "),
    Link: wifi ? `Wi-Fi ${networks.map(({ ssid }) => quote(ssid)).join(", ")}` : "ESP-NOW",
    Server: settings?.server && `${settings.server.address}:${settings.server.port}`,
    Secrets: secrets.join(", ") || "none",
    Image: source ? imageText(source) : "left as it is",
    SDK: sdk && (sdk.found ? `${sdk.found.version} in ${sdk.found.root}` : "missing"),
    "ESP-IDF": idf && (idf.found ?? "missing"),
    Port: port.found ?? "missing",
  };
  const build = [
    "",
    "In a private folder BUILD, which is removed afterwards:",
    `  ${mcconfig(board, "BUILD").join(" ")}`,
  ];
  return [
    ...Object.entries(rows).flatMap(([name, text]) => (text ? `${name.padEnd(10)}${text}` : [])),
    ...(sdk ? build : []),
  ].join("\n");
}

function imageText({ ready, path }: ImageSource): string {
  return `${ready ? `version ${ready.version}, from` : "to be built, and kept as"} ${printable(path)}`;
}
