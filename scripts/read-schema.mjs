import { readdirSync, readFileSync } from "node:fs";

/** The whole Prisma schema as one text: prisma/schema.prisma and the files in prisma/models. */
export function readSchema() {
  return readdirSync("prisma", { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".prisma"))
    .sort()
    .map((path) => readFileSync(`prisma/${path}`, "utf8"))
    .join("\n");
}
