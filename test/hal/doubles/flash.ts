// `embedded:storage/flash`, and the function of XS that turns what it reads into text.
String.fromArrayBuffer = (buffer) => new TextDecoder("utf-8", { fatal: true }).decode(buffer);

/** A partition table in which `flash` is the settings partition. */
export function partitionsOf(flash) {
  const must = (succeeded) => {
    if (!succeeded) throw new Error("failed");
  };
  return {
    open({ path }) {
      if (path !== "settings") throw new Error("can't find partition");
      return {
        read: (length, offset) => flash.read(offset, length).buffer,
        write: (bytes, offset) => must(flash.write(offset, bytes)),
        eraseBlock(start, end = 0) {
          must(end > start);
          for (let block = start; block < end; block++) must(flash.erase(4096 * block));
        },
        status: () => ({ size: flash.size }),
      };
    },
  };
}
