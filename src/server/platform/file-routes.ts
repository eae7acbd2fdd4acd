// Uploads and downloads use plain HTTP routes, because tRPC cannot stream files. Each route requires a
// permission, as a tRPC procedure does.
import type { z } from "zod";
import type { Permission } from "@/domain/permissions";
import type { StaffContext } from "./context";

export interface OutgoingFile {
  name: `${string}.${"csv" | "pdf"}`;
  body: AsyncIterable<Uint8Array>;
}

export interface Download<Input = never> {
  permission: Permission;
  run(ctx: StaffContext, input: Input): Promise<OutgoingFile>;
}

export interface Upload<Input = never, Result = unknown> {
  permission: Permission;
  run(ctx: StaffContext, input: Input, body: AsyncIterable<Uint8Array>): Promise<Result>;
}

/** Defines a download route. Its input is validated with `schema` before `produce` is called. */
export function download<Schema extends z.ZodType>(
  permission: Permission,
  schema: Schema,
  produce: (ctx: StaffContext, input: z.output<Schema>) => OutgoingFile | Promise<OutgoingFile>,
): Download<z.input<Schema>> {
  return { permission, run: async (ctx, input) => produce(ctx, schema.parse(input)) };
}

/** Defines an upload route. Its input is validated with `schema` before `receive` is called. */
export function upload<Schema extends z.ZodType, Result>(
  permission: Permission,
  schema: Schema,
  receive: (ctx: StaffContext, input: z.output<Schema>, body: AsyncIterable<Uint8Array>) => Promise<Result>,
): Upload<z.input<Schema>, Result> {
  return { permission, run: async (ctx, input, body) => receive(ctx, schema.parse(input), body) };
}
