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

test("three simulated years break no invariant", { timeout: 400_000 }, async () => {
  expect(await simulate("--seed 1 --runs 3 --merchants 1")).toEqual({
    code: 0,
    output: expect.stringMatching(/^(Seed \d: clean\n){3}3 merchant-years: [1-9]\d* crashes/),
  });
});
