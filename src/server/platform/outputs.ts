// The parts of output schemas. A procedure's output schema lists the fields that other programs can rely on. The
// dashboard may be sent more, and those further fields can change.

import { z } from "zod";

/** An object that has at least these fields. Any others pass through unchanged. */
export function objectWith<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape> {
  // Typed as a plain object, because an interface cannot be assigned to a loose object's index signature.
  return z.looseObject(shape) as unknown as z.ZodObject<Shape>;
}

/**
 * The output schema of a procedure that calls `action`. The compiler checks that the action's result fits the schema,
 * so a procedure cannot do its work and then fail on its output. The dashboard keeps the result's full type.
 */
export function outputOf<Schema extends z.ZodType, Result extends z.input<Schema>>(
  _action: (...args: never[]) => Promise<Result>,
  schema: Schema,
): z.ZodType<Result, Result> {
  return schema as unknown as z.ZodType<Result, Result>;
}

export const pageOf = <Row extends z.ZodType>(row: Row) =>
  objectWith({ rows: z.array(row), total: z.number(), pageSize: z.number() });

export const idOutput = objectWith({ id: z.string() });

export const moneyOutput = objectWith({ minor: z.bigint(), currency: z.string() });

export const periodOutput = objectWith({ start: z.date(), end: z.date() });
