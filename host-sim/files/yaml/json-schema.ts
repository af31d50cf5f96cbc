// The parts from which the files' JSON Schemas are built. A schema gives the usual spelling of each
// key and word; the readers take more, and check what a schema cannot, such as names.

export interface Schema {
  readonly description?: string;
  readonly type?: string | readonly string[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | false;
  readonly required?: readonly string[];
  readonly items?: Schema;
  readonly minItems?: number;
  readonly maxItems?: number;
  readonly anyOf?: readonly Schema[];
  readonly enum?: readonly (string | number)[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly pattern?: string;
  readonly examples?: readonly (string | number)[];
}

/** Each key with what it means, and what it takes. */
export type Keys = Readonly<Record<string, readonly [description: string, value: Schema]>>;

export const TRUE_OR_FALSE: Schema = { type: "boolean" };

/** YAML makes a number of an unquoted `007`, and the readers keep it as text. */
export function text(example: string): Schema {
  return { type: ["string", "number"], examples: [example] };
}

export function word(...words: readonly string[]): Schema {
  return { enum: words };
}

export function integer(minimum: number, maximum: number): Schema {
  return { type: "integer", minimum, maximum };
}

/** A time or a share. Only 0 can do without its unit. */
export function withUnit(example: string): Schema {
  return { type: ["string", "number"], minimum: 0, maximum: 0, examples: [example] };
}

/** A key with nothing after its colon is an empty map. */
export function record(keys: Keys, required: readonly string[] = []): Schema {
  const properties = Object.entries(keys).map(([key, [description, value]]) => [
    key,
    { ...value, description },
  ]);
  return {
    ...(required.length > 0 ? { type: "object", required } : { type: ["object", "null"] }),
    properties: Object.fromEntries(properties),
    additionalProperties: false,
  };
}

export function byName(value: Schema): Schema {
  return { type: ["object", "null"], additionalProperties: value };
}

/** A single value counts as a list of one. */
export function list(item: Schema): Schema {
  return either({ type: ["array", "null"], items: item }, item);
}

export function pair(item: Schema): Schema {
  return { type: "array", items: item, minItems: 2, maxItems: 2 };
}

export function either(...forms: readonly Schema[]): Schema {
  return { anyOf: forms };
}
