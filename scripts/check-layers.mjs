// Checks the source against the table in layers.mjs. Prints each breach, and exits 1 if there is one.
// Usage: node scripts/check-layers.mjs [project folder]
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { parseSync, Visitor } from "oxc-parser";
import { LAYERS, SANDBOX_USERS, STANDALONE, WITHOUT_INDEX, WRITE_ANY_TABLE } from "./layers.mjs";
import { readSchema } from "./read-schema.mjs";

const FOLDERS = Object.keys(LAYERS);
const OWNERS = new Map(FOLDERS.flatMap((folder) => (LAYERS[folder] ?? []).map((table) => [table, folder])));

/** @type {(path: string, folder: string) => boolean} */
const isWithin = (path, folder) => `${path}/`.startsWith(`${folder}/`);

/**
 * The most specific listed folder that holds a file.
 * @param {string} file
 */
const folderOf = (file) =>
  FOLDERS.filter((folder) => isWithin(file, `src/${folder}`)).sort((a, b) => b.length - a.length)[0];

/**
 * The modules that a file imports, in any way: for values or types, by re-export, or dynamically.
 * @param {string} file
 * @param {string} source
 */
function importsOf(file, source) {
  /** @type {string[]} */
  const modules = [];
  /** @param {{ source: object | null }} node */
  const collect = ({ source }) => void (source && "value" in source && modules.push(String(source.value)));
  new Visitor({
    ImportDeclaration: collect,
    ExportNamedDeclaration: collect,
    ExportAllDeclaration: collect,
    ImportExpression: collect,
    TSImportType: collect,
  }).visit(parseSync(file, source).program);
  return modules;
}

/**
 * Says what is wrong with an import, or returns null.
 * @param {string} file
 * @param {string} from The file's folder.
 * @param {string} module
 */
function importBreach(file, from, module) {
  const standalone = STANDALONE.find((folder) => isWithin(from, folder));
  if (standalone === "domain" && isBuiltin(module))
    return "The domain runs in the browser too, so it uses nothing from Node.js.";
  if (!/^(@\/|\.)/.test(module)) return standalone === "client" ? "The client imports nothing." : null;

  const path = module.startsWith("@/") ? posix.join("src", module.slice(2)) : posix.join(file, "..", module);
  const to = folderOf(path);
  if (!to) return "It is in no folder of the table.";
  if (to === from) return null;
  if (FOLDERS.indexOf(to) < FOLDERS.indexOf(from)) return `${to} is above ${from}.`;
  if (standalone && !isWithin(to, standalone)) return `${standalone} imports nothing from outside itself.`;
  if (to === "sandbox" && !SANDBOX_USERS.includes(from)) return "The sandbox is only for the demo and tests.";
  const bypassesIndex = isWithin(to, "server") && !WITHOUT_INDEX.includes(to) && path !== `src/${to}`;
  return bypassesIndex ? `Other folders import ${to} through its index.ts.` : null;
}

/**
 * The models that a file writes through Prisma, in SQL or with `insertRows`.
 * @param {string} source
 * @param {{ name: string, table: string }[]} models
 */
function modelsWrittenBy(source, models) {
  return models.filter(({ name, table }) => {
    const delegate = name.replace(/^./, (first) => first.toLowerCase());
    const byPrisma = `\\b${delegate}\\s*\\.(create|update|upsert|delete)(Many|ManyAndReturn)?\\(`;
    const bySql = `(INSERT INTO|MERGE INTO|UPDATE|DELETE FROM|TRUNCATE|COPY|insertRows\\([\\w.\\s]+,)\\s*(public\\.)?"${table}"`;
    return new RegExp(`${byPrisma}|${bySql}`).test(source);
  });
}

/** The models of the Prisma schema, each with the name of its table in SQL. */
const readModels = () =>
  [...readSchema().matchAll(/^model (\w+) \{(.*?)^\}/gms)].map(([, name = "", body = ""]) => ({
    name,
    table: /@@map\("(\w+)"\)/.exec(body)?.[1] ?? name,
  }));

/** Every source file. Tests and their helpers may import and write anything, so they are left out. */
const listSourceFiles = () =>
  readdirSync("src", { recursive: true, encoding: "utf8" })
    .map((path) => `src/${path}`)
    .filter((file) => /\.tsx?$/.test(file) && !/\.test\.ts$|^src\/testing\/|\/generated\//.test(file));

process.chdir(process.argv[2] ?? ".");
const models = readModels();
const breaches = models.flatMap(({ name }) => (OWNERS.has(name) ? [] : `No folder owns the table ${name}.`));
const files = listSourceFiles();

for (const file of files) {
  const folder = folderOf(file);
  if (!folder) {
    // Next.js wants a few files directly in src/.
    if (file.split("/").length > 2) breaches.push(`${file} is in a folder that has no place in the table.`);
    continue;
  }
  const source = readFileSync(file, "utf8");
  for (const module of importsOf(file, source)) {
    const breach = importBreach(file, folder, module);
    if (breach) breaches.push(`${file} imports ${module}. ${breach}`);
  }
  if (WRITE_ANY_TABLE.includes(folder)) continue;
  for (const { name } of modelsWrittenBy(source, models))
    if (OWNERS.get(name) !== folder)
      breaches.push(`${file} writes ${name}, which belongs to ${OWNERS.get(name)}.`);
}

for (const breach of breaches) console.error(breach);
console.log(`Checked ${files.length} files against scripts/layers.mjs. Breaches: ${breaches.length}.`);
process.exitCode = breaches.length > 0 ? 1 : 0;
