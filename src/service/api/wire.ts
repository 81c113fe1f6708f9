import * as z from 'zod';
import { InputError } from '../../common/input-error.js';
import { pathName, wrongRequest, type JsonPath } from '../../common/json.js';
import { PayError } from '../../protocol/errors.js';
import type { JsonSchema } from '../../server/inner.js';

// Between the library's names and the API's, which are the same in snake case.

const snake = (name: string): string =>
  name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
const camel = (name: string): string =>
  name.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());

const BOOLEANS = new Map(Object.entries({ true: true, 1: true, false: false, 0: false }));

/** A call's input as the OpenAPI document has it. */
export function snakeSchema(schema: JsonSchema): JsonSchema {
  const { properties, required, items, anyOf } = schema;
  const fields = Object.entries(properties ?? {}) as [string, JsonSchema][];
  return {
    ...schema,
    ...(properties && {
      properties: Object.fromEntries(
        fields.map(([name, each]) => [snake(name), snakeSchema(each)]),
      ),
      required: required?.map(snake),
      additionalProperties: false,
    }),
    ...(items && { items: snakeSchema(items as JsonSchema) }),
    ...(anyOf && { anyOf: anyOf.map(snakeSchema) }),
  };
}

/** Gives a request the library's names, and refuses a field that the schema lacks. The library checks the rest. */
export function fromWire(schema: JsonSchema, value: unknown, path: JsonPath = []): unknown {
  const { type, properties, items, maxItems = Infinity } = schema.anyOf?.[0] ?? schema;
  // A query has only text.
  if ([type].flat().includes('boolean') && typeof value === 'string') {
    return BOOLEANS.get(value.trim().toLowerCase()) ?? value;
  }
  if (Array.isArray(value)) {
    // PHP's json_encode writes an empty associative array as `[]`.
    if (type === 'object' && value.length === 0) return {};
    if (!items || value.length > maxItems) return value;
    return value.map((each, at) => fromWire(items as JsonSchema, each, [...path, at]));
  }
  if (!properties || typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, each]) => {
      const here = [...path, name];
      if (!Object.hasOwn(properties, name)) {
        throw wrongRequest({ name: pathName(here), problem: 'is not a field. See /openapi.json' });
      }
      return [camel(name), fromWire(properties[name] as JsonSchema, each, here)];
    }),
  );
}

function convert(shape: unknown, value: unknown): unknown {
  if (shape instanceof z.ZodOptional) {
    return value === undefined ? undefined : convert(shape.unwrap(), value);
  }
  if (shape instanceof z.ZodArray) {
    return ((value ?? []) as unknown[]).map((each) => convert(shape.element, each));
  }
  // Null and not left out, since PHP warns of a missing key.
  if (value === undefined || value === null) return null;
  if (shape instanceof z.ZodNullable) return convert(shape.unwrap(), value);
  if (!(shape instanceof z.ZodObject)) return value;
  const fields = value as Record<string, unknown>;
  return Object.fromEntries(
    Object.entries(shape.shape).map(([name, each]) => [name, convert(each, fields[camel(name)])]),
  );
}

/** Picks a reply's fields from what the library gave. Nothing that the shape lacks gets out. */
export const toWire = <Shape extends z.ZodType>(shape: Shape, value: object): z.output<Shape> =>
  convert(shape, value) as z.output<Shape>;

/** The same error, naming the fields that it is about as the API does. */
export function errorToWire(error: unknown): unknown {
  if (error instanceof InputError) {
    return wrongRequest(...error.mistakes.map((each) => ({ ...each, name: snake(each.name) })));
  }
  if (error instanceof PayError && error.field) {
    error.message = error.message.replaceAll(error.field, snake(error.field));
  }
  return error;
}
