// import "keyup-mcptt/wire": bytes to messages and back. A decoder gives undefined for bad bytes.
export * from "../../../src/wire/floor-codec.js";
export * from "../../../src/wire/floor-message.js";
export * from "../../../src/wire/mcptt-id.js";
export * from "../../../src/wire/multipart.js";
export * from "../../../src/wire/off-network-call.js";
export * from "../../../src/wire/rtcp.js";
export * from "../../../src/wire/rtp.js";
export * from "../../../src/wire/sdp.js";
export * from "../../../src/wire/sip.js";
export * from "../../../src/wire/sip-digest.js";
export { allHeaders, header } from "../../../src/wire/sip-headers.js";
export * from "../../../src/wire/sip-invitation.js";
export { fromHex, toHex } from "../../../src/wire/text.js";
