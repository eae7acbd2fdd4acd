import type { Services } from "./context";
import { createDb, createPool } from "./db";

export type Connections = Pick<Services, "db" | "pool">;

export function openConnections(databaseUrl: string, isDurable = true): Connections {
  const pool = createPool(databaseUrl, isDurable);
  return { pool, db: createDb(pool) };
}

export async function closeConnections({ db, pool }: Connections): Promise<void> {
  await db.$disconnect();
  await pool.end();
}
