import { Command, InvalidArgumentError, Option } from "commander";
import { closeWhenStopped, openScratchServer } from "@/testing/scratch-server";
import { close } from "./close";
import { importOrders } from "./import";
import type { Benchmark, Result } from "./measure";
import { gate, usage } from "./metering";
import { pages } from "./pages";
import { postings } from "./postings";
import { reconcile } from "./reconcile";

const BENCHMARKS: Record<string, Benchmark> = {
  usage,
  gate,
  close,
  import: importOrders,
  pages,
  reconcile,
  postings,
};

function fraction(text: string): number {
  if (!(Number(text) >= 0.01 && Number(text) <= 1))
    throw new InvalidArgumentError("Give a number from 0.01 to 1.");
  return Number(text);
}

const { only, scale, json } = new Command("npm run bench --")
  .addOption(new Option("--only <names...>", "run just these").choices(Object.keys(BENCHMARKS)))
  .option("--scale <fraction>", "shrink the data, for a quick look. The targets are for 1", fraction, 1)
  .option("--json", "print [{name, ratio, target, met, detail}]")
  .parse()
  .opts<{ only?: string[]; scale: number; json?: boolean }>();

const server = await openScratchServer({ isDurable: true });
closeWhenStopped(server);
const results: Result[] = [];
try {
  for (const [name, run] of Object.entries(BENCHMARKS)) {
    if (only && !only.includes(name)) continue;
    for (const result of await run(server, scale)) {
      const { ratio, target, met, detail } = result;
      (json ? console.error : console.log)(
        `${result.name}: ${ratio}x, target ${target}x, ${met ? "met" : "NOT MET"}. ${detail}`,
      );
      results.push(result);
    }
  }
} finally {
  await server.close();
}
if (json) console.log(JSON.stringify(results, null, 2));
