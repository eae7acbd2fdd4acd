import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";

async function simulate(flags) {
  const child = spawn(process.execPath, ["scripts/simulate.mjs", ...flags.split(" ")], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [output, [code]] = await Promise.all([text(child.stdout), once(child, "exit")]);
  return { code, output };
}

test("ten simulated merchant-years break no invariant", { timeout: 400_000 }, async () => {
  expect(await simulate("--seed 1 --runs 1 --merchants 10")).toEqual({
    code: 0,
    output: expect.stringMatching(
      // A run in which one of these never happened would have checked too little.
      /^Seed 1: clean\n10 merchant-years: [1-9]\d* crashes.* [1-9]\d* interim invoices, [1-9]\d* voids, [1-9]\d* write-offs/,
    ),
  });
});
