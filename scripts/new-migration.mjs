// Writes a migration for the changes to prisma/schema.prisma since the last commit.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { schemaDiff } from "./schema-diff.mjs";

const SCHEMA = "prisma/schema.prisma";
const [name = ""] = process.argv.slice(2);
if (!/^\w+$/.test(name)) throw new Error("Name the migration: npm run migration -- add_credits");

const sql = await schemaDiff(
  execFileSync("git", ["show", `HEAD:${SCHEMA}`], { encoding: "utf8" }),
  readFileSync(SCHEMA, "utf8"),
);
const folder = `prisma/migrations/${new Date().toISOString().replace(/\D/g, "").slice(0, 14)}_${name}`;
mkdirSync(folder);
writeFileSync(`${folder}/migration.sql`, sql);
console.log(`${folder}/migration.sql`);
