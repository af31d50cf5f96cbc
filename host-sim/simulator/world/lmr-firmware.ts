import type { Endpoint } from "../../../hal/ports/link.js";
import type { VirtualBoard } from "../board/virtual-board.js";
import { LmrRadio } from "../lmr/lmr-radio.js";
import type { Firmware } from "./engine.js";

/**
 * Powers on an LMR radio, tuned to the first of `channels`: its groups' systems, by group name.
 * Changing channel is the only command that such a radio has.
 */
export function powerOnLmr(
  board: VirtualBoard,
  name: string,
  channels: ReadonlyMap<string, Endpoint>,
): Firmware {
  const [system] = channels.values();
  let [channel] = channels.keys();
  const radio = system && new LmrRadio(board, name, system);
  return {
    dropped: 0,
    get channel() {
      return channel;
    },
    perform(command) {
      if (command.do !== "select" || !channels.has(command.group)) return;
      channel = command.group;
      radio?.tune(channels.get(channel) as Endpoint);
    },
  };
}
