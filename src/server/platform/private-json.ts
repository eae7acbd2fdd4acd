import { readFile, rename, writeFile } from "node:fs/promises";
import type { z } from "zod";
import { Refusal } from "@/domain/errors";

/** Writes JSON that only its owner can read, and that a crash never leaves half written. */
export async function writePrivateJson(path: string, value: unknown): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  await writeFile(draft, `${JSON.stringify(value, null, 2)}\n`, { mode: 0o600, flush: true });
  await rename(draft, path);
}

/** Reads and validates a JSON file. Returns undefined if the file does not exist. */
export async function readPrivateJson<T>(path: string, schema: z.ZodType<T>): Promise<T | undefined> {
  try {
    return schema.parse(JSON.parse(await readFile(path, "utf8")));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw new Refusal("invalid", `${path} cannot be read: ${(error as Error).message.replace(/\s+/g, " ")}`);
  }
}
