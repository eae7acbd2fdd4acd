import type { z } from "zod";
import { Refusal } from "@/domain/errors";

/** Checks a command's input with the schema that its form uses, and names the flag at fault. */
export function parseFlags<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
  flags: Record<string, string> = {},
): z.output<Schema> {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;
  const lines = parsed.error.issues.map(
    ({ path: [field], message }) => `${flags[String(field)] ?? `--${String(field)}`}: ${message}`,
  );
  throw new Refusal("invalid", lines.join("\n"));
}
