// Writes a migration for the changes to the Prisma schema since the last commit.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { readSchema } from "./read-schema.mjs";
import { schemaDiff } from "./schema-diff.mjs";

/** @param {string[]} args */
const git = (...args) => execFileSync("git", args, { encoding: "utf8" });

const [name = ""] = process.argv.slice(2);
if (!/^\w+$/.test(name)) throw new Error("Name the migration: npm run migration -- add_credits");

const committed = git("ls-tree", "-r", "--name-only", "HEAD", "prisma")
  .split("\n")
  .filter((path) => path.endsWith(".prisma"))
  .map((path) => git("show", `HEAD:${path}`));
const sql = await schemaDiff(committed.join("\n"), readSchema());
const folder = `prisma/migrations/${new Date().toISOString().replace(/\D/g, "").slice(0, 14)}_${name}`;
mkdirSync(folder);
writeFileSync(`${folder}/migration.sql`, sql);
console.log(`${folder}/migration.sql`);
