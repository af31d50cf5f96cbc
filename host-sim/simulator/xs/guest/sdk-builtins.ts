// What the SDK's XS has built in, and xsnap lacks.

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { fatal: true });

Object.assign(ArrayBuffer, { fromString: (text: string) => encoder.encode(text).buffer });
Object.assign(String, { fromArrayBuffer: (bytes: ArrayBuffer) => decoder.decode(bytes) });
