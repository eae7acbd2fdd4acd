import { Command, InvalidArgumentError } from "commander";
import { closeWhenStopped, openScratchServer } from "@/testing/scratch-server";
import { simulateYear } from "./simulate-year";

const whole = (text) => {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
};

const {
  seed: firstSeed,
  runs,
  merchants,
  verbose,
} = new Command("npm run simulate --")
  .option("--seed <n>", "the first seed", whole, 1)
  .option("--runs <n>", "how many seeds to run", whole, 1)
  .option(
    "--merchants <n>",
    "Shopify shops in each run, for a year each, beside a direct store and one with subscribers",
    whole,
    4,
  )
  .option("--without <safeguard>", "build Tallyhouse without idempotency-key, ceiling-lock or deduplication")
  .option("--verbose", "print every step")
  .parse()
  .opts();

const server = await openScratchServer({ isDurable: false });
closeWhenStopped(server);
const totals = {};
try {
  for (let seed = firstSeed; seed < firstSeed + runs; seed++) {
    const url = await server.newDatabase();
    const trace = verbose ? console.log : () => {};
    const { broken, counts = {} } = await simulateYear(url, { seed, merchants, trace }).catch((error) => ({
      broken: [error.stack],
    }));
    for (const [name, count] of Object.entries(counts)) totals[name] = (totals[name] ?? 0) + count;
    console.log(`Seed ${seed}: ${broken.length > 0 ? `BROKEN\n  ${broken.join("\n  ")}` : "clean"}`);
    if (broken.length > 0) process.exitCode = 1;
    await server.drop(url);
  }
} finally {
  await server.close();
}
console.log(
  `${runs * merchants} merchant-years: ${Object.entries(totals)
    .map(([name, count]) => `${count} ${name}`)
    .join(", ")}`,
);
