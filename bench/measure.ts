import assert from "node:assert/strict";
import { Agent, request } from "node:http";
import { text } from "node:stream/consumers";
import type { ScratchServer } from "@/testing/scratch-server";

export interface Result {
  name: string;
  ratio: number;
  target: number;
  met: boolean;
  /** The absolute figures. */
  detail: string;
}

export type Benchmark = (server: ScratchServer, scale: number) => Promise<Result[]>;

const rounded = (ratio: number): number => Number(ratio.toFixed(2));
export const atLeast = (name: string, ratio: number, target: number, detail: string): Result => ({
  name,
  ratio: rounded(ratio),
  target,
  met: ratio >= target,
  detail,
});
export const atMost = (name: string, ratio: number, target: number, detail: string): Result => ({
  name,
  ratio: rounded(ratio),
  target,
  met: ratio <= target,
  detail,
});

export async function secondsFor(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

export const percentile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1] ?? Number.NaN;

async function callsPerSecond(callers: number, call: () => Promise<unknown>): Promise<number> {
  const end = performance.now() + 3000;
  let calls = 0;
  const caller = async () => {
    for (; performance.now() < end; calls++) await call();
  };
  const seconds = await secondsFor(() => Promise.all(Array.from({ length: callers }, caller)));
  return calls / seconds;
}

/** Ours and the baseline take turns, so that both meet the same machine. Gives the medians of five turns, after two to warm up. */
export async function ratesInTurn(
  callers: number,
  ours: () => Promise<unknown>,
  baseline: () => Promise<unknown>,
): Promise<[number, number]> {
  const turns: [number, number][] = [];
  while (turns.length < 7)
    turns.push([await callsPerSecond(callers, ours), await callsPerSecond(callers, baseline)]);
  const median = (side: 0 | 1) =>
    percentile(
      turns.slice(2).map((turn) => turn[side]),
      0.5,
    );
  return [median(0), median(1)];
}

const agent = new Agent({ keepAlive: true, timeout: 2000 });

/** Lighter than fetch, which would take a core from what is measured. */
export function call(url: string, headers: Record<string, string> = {}, body?: object): Promise<string> {
  return new Promise((resolve, reject) => {
    request(url, { agent, headers, method: body ? "POST" : "GET" }, (response) =>
      text(response)
        .then((answer) => assert.equal(response.statusCode, 200, answer) ?? resolve(answer))
        .catch(reject),
    )
      .on("error", reject)
      .end(body && JSON.stringify(body));
  });
}
