// A backup is gzipped text. The first line is the manifest, as JSON. Each table follows in the text format of
// PostgreSQL's COPY, and ends with the line `\.`.

import pg from "pg";
import { z } from "zod";

export const BACKUP_FORMAT_VERSION = 1;
export const END_OF_TABLE = "\\.\n";

export const manifestSchema = z.object({
  format: z.literal(BACKUP_FORMAT_VERSION),
  takenAt: z.coerce.date(),
  /** The names of the migrations that had been applied when the backup was taken. */
  migrations: z.array(z.string()).min(1),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
  sequences: z.array(z.object({ name: z.string(), value: z.string() })),
  jobs: z.array(z.object({ task: z.string(), payload: z.unknown() })),
});
export type Manifest = z.infer<typeof manifestSchema>;

/** Returns a table's quoted name and column list, for a COPY statement. */
export function copyTarget({ name, columns }: Manifest["tables"][number]): string {
  return `${pg.escapeIdentifier(name)} (${columns.map(pg.escapeIdentifier).join(", ")})`;
}
