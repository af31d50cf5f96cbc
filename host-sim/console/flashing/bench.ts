import { randomBytes } from "node:crypto";
import type { WebSocket } from "ws";
import { z } from "zod";
import type { Cable } from "../../device/cable.js";
import type { WriteReport } from "../../device/write-handset.js";
import { isSameSecret } from "../../sockets/same-secret.js";
import { PageCable } from "./page-cable.js";
import type { Choices, FlashRequest, FromPage, ToPage } from "./protocol.js";

/** A socket that has not shown the token by then makes room for the page. */
const TOKEN_WITHIN_MS = 5000;
const POLICY_VIOLATION = 1008;

const USB_ID = z.int().min(0).max(0xffff).optional();
const FROM_PAGE: z.ZodType<FromPage> = z.discriminatedUnion("type", [
  z.object({ type: z.literal("token"), token: z.string() }),
  z.object({
    type: z.literal("flash"),
    user: z.string(),
    board: z.string(),
    settingsOnly: z.boolean(),
    usbVendorId: USB_ID,
    usbProductId: USB_ID,
  }),
  z.object({ type: z.literal("done"), error: z.string().optional() }),
  z.object({ type: z.literal("unplugged") }),
]);

export interface BenchWork {
  readonly choices: Choices;
  /** Rejects with a message for the user. */
  flash(request: FlashRequest, cable: Cable, report: WriteReport): Promise<void>;
}

/** Admits one page at a time, if it shows the token, and flashes through it. */
export class Bench {
  readonly token = randomBytes(16).toString("base64url");
  readonly #work: BenchWork;
  #page: WebSocket | undefined;
  /** Of the handset that is being flashed. */
  #cable: PageCable | undefined;

  constructor(work: BenchWork) {
    this.#work = work;
  }

  admit(socket: WebSocket): void {
    const refuse = (why: string): void => socket.close(POLICY_VIOLATION, why);
    const patience = setTimeout(() => socket.terminate(), TOKEN_WITHIN_MS).unref();
    socket.on("error", () => {});
    socket.once("message", (bytes: Buffer) => {
      const message = read(bytes);
      if (message?.type !== "token" || !isSameSecret(message.token, this.token)) {
        return refuse("Open the whole link that keyup flash printed.");
      }
      if (this.#page) return refuse("This link is open in another page.");
      clearTimeout(patience);
      this.#engage(socket);
    });
  }

  #engage(socket: WebSocket): void {
    this.#page = socket;
    const tell = (message: ToPage): void => socket.send(JSON.stringify(message));
    socket.on("close", () => {
      this.#page = undefined;
      this.#cable?.lose("the page was closed");
    });
    socket.on("message", (bytes: Buffer, isBinary) => {
      if (isBinary) return this.#cable?.receive(bytes);
      const message = read(bytes);
      if (message?.type === "done") this.#cable?.answer(message.error);
      else if (message?.type === "unplugged") this.#cable?.lose("the board was unplugged");
      else if (message?.type === "flash") void this.#flash(message, socket, tell);
      else socket.close(POLICY_VIOLATION, "That is not a valid request.");
    });
    tell({ type: "choices", ...this.#work.choices });
  }

  async #flash(
    request: FlashRequest,
    socket: WebSocket,
    tell: (message: ToPage) => void,
  ): Promise<void> {
    if (this.#cable) return tell({ type: "failed", reason: "The last handset is not done yet." });
    const { usbVendorId, usbProductId, user } = request;
    this.#cable = new PageCable(socket, { usbVendorId, usbProductId });
    try {
      await this.#work.flash(request, this.#cable, {
        say: (line) => tell({ type: "say", line }),
        progress: (share) => tell({ type: "progress", share }),
      });
      tell({ type: "flashed", user });
    } catch (error) {
      tell({ type: "failed", reason: (error as Error).message });
    } finally {
      this.#cable = undefined;
    }
  }
}

function read(bytes: Buffer): FromPage | undefined {
  try {
    return FROM_PAGE.parse(JSON.parse(bytes.toString()));
  } catch {
    return undefined;
  }
}
