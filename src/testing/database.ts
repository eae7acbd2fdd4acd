import { inject, onTestFinished } from "vitest";
import { closeConnections, openConnections } from "@/server/platform/connections";
import { newDatabaseOn, query } from "./scratch-server";

export { query };

export const newDatabase = (template?: string) => newDatabaseOn(inject("postgresUrl"), template);

const idle = [];

const SHAPE =
  "SELECT (SELECT count(*) FROM pg_class) + (SELECT count(*) FROM pg_constraint) + (SELECT count(*) FROM pg_trigger) AS shape";
const EMPTY = `DO $$ DECLARE name text; BEGIN
  SET LOCAL session_replication_role = replica;
  FOR name IN SELECT format('%I.%I', schemaname, tablename) FROM pg_tables
    WHERE schemaname IN ('public', 'graphile_worker') AND tablename NOT IN ('_prisma_migrations', 'migrations', 'PartnerSlot')
  LOOP EXECUTE 'DELETE FROM ' || name; END LOOP;
  UPDATE "PartnerSlot" SET "freeAt" = 'epoch';
END $$`;

/** An empty, migrated database for one test. It serves the next too, since warm connections halve a test's time. */
export async function borrowDatabase() {
  const url = idle.length > 0 ? null : await newDatabase();
  const database = url ? { url, ...openConnections(url) } : idle.pop();
  const shape = async () => (await database.pool.query(SHAPE)).rows[0].shape;
  const before = await shape();
  onTestFinished(async ({ task }) => {
    const isSound = task.result.state === "pass" && !database.pool.ending && (await shape()) === before;
    if (!isSound) return database.pool.ending || closeConnections(database);
    await database.pool.query(EMPTY);
    idle.push(database);
  });
  return database;
}
