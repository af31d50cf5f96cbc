import type { Link } from "../../hal/ports/link.js";

/** A link with several addresses, such as a socket that is bound to every interface. */
export interface RoutedLink extends Link {
  /** The address at which `peer` can reach this node. */
  addressTowards(peer: string): string;
}

export function addressTowards(link: Link | RoutedLink, peer: string): string {
  return "addressTowards" in link ? link.addressTowards(peer) : (link.address() ?? "0.0.0.0");
}
