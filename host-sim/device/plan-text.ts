import type { Provisioning } from "../../hal/provisioning.js";
import { quote } from "../files/words.js";
import type { BoardSpec } from "./boards.js";
import type { Found, Sdk } from "./toolchain.js";

export interface Plan {
  readonly board: BoardSpec;
  readonly provisioning: Provisioning;
  readonly sdk: Found<Sdk>;
  readonly idf: Found<string>;
  readonly port: Found<string>;
  readonly commands: readonly string[];
}

/** Says which secrets go in, and never what they are. */
export function planText({ board, provisioning, sdk, idf, port, commands }: Plan): string {
  const { settings, wifi } = provisioning;
  const groups = [...(settings?.groups ?? [])];
  const secrets = [
    wifi?.password !== undefined && "the Wi-Fi password",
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
    Link: wifi ? `Wi-Fi ${quote(wifi.ssid)}` : "ESP-NOW",
    Server: settings?.server && `${settings.server.address}:${settings.server.port}`,
    Secrets: secrets.join(", ") || "none",
    SDK: sdk.found ? `${sdk.found.version} in ${sdk.found.root}` : "missing",
    "ESP-IDF": idf.found ?? "missing",
    Port: port.found ?? "missing",
  };
  return [
    ...Object.entries(rows).flatMap(([name, text]) => (text ? `${name.padEnd(10)}${text}` : [])),
    "",
    "In a private folder BUILD, which is removed afterwards:",
    ...commands.map((command) => `  ${command}`),
  ].join("\n");
}
