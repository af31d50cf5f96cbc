export const SIP_PORT = 5060;
/** A handset's own SIP port. It is clear of the server's ports, so the two can share a host. */
export const HANDSET_SIP_PORT = 5080;

/** Voice and floor control use the ports this far above a node's SIP port. */
export const VOICE_PORT_OFFSET = 2;
export const FLOOR_PORT_OFFSET = 4;
