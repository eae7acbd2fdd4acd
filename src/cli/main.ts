import { fileURLToPath } from "node:url";
import { Refusal } from "@/domain/errors";
import type { Checkout } from "./checkout";
import { createProgram } from "./program";

export async function main(checkout: Checkout = {}): Promise<never> {
  process.env.TALLYHOUSE_PACKAGE_ROOT = fileURLToPath(new URL("..", import.meta.url));

  try {
    await createProgram(checkout).parseAsync();
  } catch (error) {
    console.error(error instanceof Refusal ? error.message : error);
    process.exitCode = 1;
  }
  // Next's timers would keep the process alive, so exit explicitly once the output is flushed.
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))),
  );
  return process.exit();
}
