// The boards of hal/boards, as far as a user's fingers and eyes can tell them apart.
import { BUTTON_NAMES, type ButtonName, type PttKind } from "../../hal/ports/buttons.js";

export interface BoardModel {
  /** In a word or two. */
  readonly title: string;
  readonly buttons: readonly ButtonName[];
  readonly pttKind?: PttKind;
  readonly screen?: { readonly width: number; readonly height: number };
  readonly hasLight?: boolean;
  readonly hasBattery?: boolean;
  /** Whether a user may have `batteryGauge`. */
  readonly takesGauge?: boolean;
  /** Whether a user may have `audio: full-duplex`. */
  readonly fullDuplex?: boolean;
}

export const BOARD_NAMES = ["esp32s3", "m5atom_s3r_echo_base", "m5stack_cores3"] as const;

export type BoardName = (typeof BOARD_NAMES)[number];

const MODELS: Readonly<Record<BoardName, BoardModel>> = {
  esp32s3: {
    title: "plain board",
    buttons: ["ptt", "up", "down", "cycle"],
    hasLight: true,
    takesGauge: true,
    fullDuplex: true,
  },
  m5atom_s3r_echo_base: {
    title: "AtomS3R",
    buttons: ["ptt"],
    pttKind: "only",
    screen: { width: 128, height: 128 },
  },
  m5stack_cores3: {
    title: "CoreS3",
    buttons: ["ptt", "menu", "up", "down"],
    pttKind: "touch",
    screen: { width: 320, height: 240 },
    hasBattery: true,
  },
};

/** For a user with no `board`. No real board has all of this. */
const GENERIC: BoardModel = {
  title: "generic board",
  buttons: BUTTON_NAMES,
  screen: { width: 320, height: 240 },
  hasLight: true,
  hasBattery: true,
  fullDuplex: true,
};

export function modelOf(board: BoardName | undefined): BoardModel {
  return board === undefined ? GENERIC : MODELS[board];
}

export function hasGauge(user: { board?: BoardName; batteryGauge?: boolean }): boolean {
  const { hasBattery, takesGauge } = modelOf(user.board);
  return Boolean(hasBattery || (takesGauge && user.batteryGauge));
}

/** Why a user cannot have that board, to follow the user's name. */
export function misfitOf(user: {
  board?: BoardName;
  radio: string;
  audio: string;
}): string | undefined {
  const { title, fullDuplex } = modelOf(user.board);
  if (user.board && user.radio === "lmr") return "has an LMR radio, and only a handset has a board";
  if (user.audio === "full-duplex" && !fullDuplex) {
    return `has full-duplex audio, but the ${title} is half-duplex`;
  }
  return undefined;
}
