// A backup is gzipped text: a line of JSON, and then each of its tables in the text format of COPY, closed by the line `\.`.

import pg from "pg";
import { z } from "zod";

export const FORMAT = 1;
export const END_OF_TABLE = "\\.\n";

export const manifestSchema = z.object({
  format: z.literal(FORMAT),
  takenAt: z.coerce.date(),
  /** The names of those that had been applied. */
  migrations: z.array(z.string()).min(1),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
  sequences: z.array(z.object({ name: z.string(), value: z.string() })),
  jobs: z.array(z.object({ task: z.string(), payload: z.unknown() })),
});
export type Manifest = z.infer<typeof manifestSchema>;

export function copyTarget({ name, columns }: Manifest["tables"][number]): string {
  return `${pg.escapeIdentifier(name)} (${columns.map(pg.escapeIdentifier).join(", ")})`;
}
