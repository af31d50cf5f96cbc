import { itemWithUri, type List } from "./stored-settings.js";
import { decodeUtf8, encodeUtf8, fromHex } from "./text.js";

/** A floor control field holds at most this many bytes, and so does an MCPTT ID. */
export const MAX_MCPTT_ID_BYTES = 255;

const UNESCAPED = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.~";

/** The URI of a user or a group. It is plain ASCII, safe in a SIP header and in XML. */
export function mcpttId(name: string, domain: string): string {
  let user = "";
  for (const byte of encodeUtf8(name)) {
    const character = String.fromCharCode(byte);
    user += UNESCAPED.includes(character)
      ? character
      : `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  }
  return `sip:${user}@${domain}`;
}

/** A user whose URI is not made from the name. */
export interface Named {
  readonly name: string;
  readonly uri: string;
}

/** The name to show for a URI. It takes any text, since the URI may come off the air. */
export function nameOf(uri: string, names?: List<Named>): string {
  const named = names && itemWithUri(names, uri);
  if (named) return named.name;
  const at = uri.indexOf("@");
  const user = at < 0 ? uri : uri.slice(0, at);
  const bytes = encodeUtf8(user.slice(user.indexOf(":") + 1));
  let length = 0;
  for (let from = 0; from < bytes.length; from++) {
    const escaped =
      bytes[from] === 0x25 && from + 2 < bytes.length
        ? fromHex(decodeUtf8(bytes, from + 1, from + 3))?.[0]
        : undefined;
    bytes[length++] = escaped ?? (bytes[from] as number);
    if (escaped !== undefined) from += 2;
  }
  return decodeUtf8(bytes, 0, length);
}
