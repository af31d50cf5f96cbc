import { z } from "zod";
import { KEY_NAMES } from "../../hal/ports/buttons.js";
import { type BoardModel, modelOf } from "../fleet/board-models.js";
import { GESTURE_NAMES, gestureNamesOf } from "../simulator/board/gestures.js";
import { MAX_DELAY_MS, MICROPHONE, type Request, type Setup } from "./protocol.js";
import { jsonReader } from "./visitor.js";

/** Reads what a page sends. Anything but a request about this setup's own names gives undefined. */
export function requestReader(setup: Setup): (text: string) => Request | undefined {
  const user = z.enum(setup.users.map(({ name }) => name));
  const delayMs = z.int().min(0).max(MAX_DELAY_MS);
  const boardOf = (user: string): BoardModel =>
    modelOf(setup.users.find(({ name }) => name === user)?.board);
  const schema: z.ZodType<Request> = z.union([
    z.object({ do: z.enum(["press", "release"]), user }),
    z
      .object({ do: z.enum(["tap", "hold", "letGo"]), user, button: z.enum(KEY_NAMES) })
      .refine(({ user, button }) => boardOf(user).buttons.includes(button)),
    z
      .object({ do: z.literal("gesture"), user, gesture: z.enum(GESTURE_NAMES) })
      .refine(({ user, gesture }) => gestureNamesOf(boardOf(user)).includes(gesture)),
    z
      .object({ do: z.literal("select"), user, group: z.string() })
      .refine(({ user, group }) =>
        setup.users.some(({ name, groups }) => name === user && groups.includes(group)),
      ),
    z.object({ do: z.literal("voice"), user, voice: z.enum([MICROPHONE, ...setup.voices]) }),
    z.object({ do: z.literal("range"), user, inRange: z.boolean() }),
    z.object({ do: z.literal("listen"), user: user.optional() }),
    z.object({
      do: z.literal("network"),
      conditions: z.object({ lossPercent: z.int().min(0).max(100), delayMs, jitterMs: delayMs }),
    }),
    z.object({ do: z.enum(setup.server ? ["startOver"] : ["startOver", "restartServer"]) }),
  ]);
  return jsonReader(schema);
}
