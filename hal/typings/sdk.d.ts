// @moddable/typings is 5.6.0 and the SDK is 8.2.3. The modules that are missing from it, or that it
// declares differently from their source, are declared here.

/** The XS compiler replaces this call with the C function of that name. */
declare function native<Signature>(name: string): Signature;

declare module "embedded:io/socket/udp" {
  const UDP: import("../moddable/drivers.js").UdpClass;
  export default UDP;
}

declare module "embedded:io/smbus" {
  const SMBus: new (options: {
    data: number;
    clock: number;
    hz: number;
    address: number;
  }) => import("../moddable/drivers.js").RegisterDriver;
  export default SMBus;
}

declare module "embedded:network/interface/wifi" {
  const WiFi: new (options: {
    onChanged?(): void;
  }) => import("../moddable/drivers.js").WifiDriver & { readonly MAC: string };
  export default WiFi;
}

declare module "ili9341" {
  const Ili9341: new (options: object) => import("../moddable/drivers.js").PanelDriver;
  export default Ili9341;
}

declare module "crypt" {
  export class Digest {
    constructor(name: "MD5" | "SHA256");
    process(message: ArrayBuffer): ArrayBuffer;
  }
  export class BlockCipher {
    constructor(name: "AES", key: ArrayBuffer);
    encrypt(block: ArrayBuffer): ArrayBuffer;
  }
}

declare module "hmac" {
  export default class HMAC {
    constructor(digest: import("crypt").Digest, key: ArrayBuffer);
    process(message: ArrayBuffer): ArrayBuffer;
  }
}
