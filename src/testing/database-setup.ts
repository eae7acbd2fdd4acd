// Vitest's global setup: one real PostgreSQL for the run.

import type { TestProject } from "vitest/node";
import { openScratchServer } from "./scratch-server";

export default async function setup(project: TestProject) {
  const { url, close } = await openScratchServer({ isDurable: false });
  project.provide("postgresUrl", url);
  return close;
}
