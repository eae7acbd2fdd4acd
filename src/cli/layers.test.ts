// Shows that scripts/check-layers.mjs fails on each kind of breach. `npm run check` runs it on the real source.

import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";

function check(files) {
  const project = mkdtempSync(join(tmpdir(), "tallyhouse-layers-"));
  onTestFinished(() => rmSync(project, { recursive: true }));
  cpSync("prisma", join(project, "prisma"), { recursive: true });
  for (const [path, source] of Object.entries(files)) {
    mkdirSync(dirname(join(project, path)), { recursive: true });
    writeFileSync(join(project, path), source);
  }
  const { status, stderr } = spawnSync(process.execPath, ["scripts/check-layers.mjs", project], {
    encoding: "utf8",
  });
  return { status, stderr };
}

const INVOICES = "src/server/books/invoices/a.ts";
const UPWARD = "server/channels/sync is above server/books/invoices";

test("an import from below, and a write to the folder's own table, pass", () => {
  const source =
    'import { a } from "@/server/accounts/merchants"; tx.invoice.update({}); tx.merchant.findMany();';
  expect(check({ [INVOICES]: source })).toEqual({ status: 0, stderr: "" });
});

test.each([
  [INVOICES, 'import { a } from "@/server/channels/sync";', UPWARD],
  [INVOICES, 'import type { A } from "@/server/channels/sync";', UPWARD],
  [INVOICES, 'type A = import("@/server/channels/sync").A;', UPWARD],
  [INVOICES, 'const a = () => import("@/server/channels/sync");', UPWARD],
  [INVOICES, 'export * from "../../channels/sync";', UPWARD],
  [INVOICES, 'import { a } from "@/server/books/credits";', "server/books/credits is above"],
  [INVOICES, 'import { a } from "@/server/accounts/merchants/load-billing";', "through its index.ts"],
  [INVOICES, 'import { a } from "@/sandbox/state";', "only for the demo and tests"],
  [
    INVOICES,
    "await tx.merchant\n  .updateMany({});",
    "writes Merchant, which belongs to server/accounts/merchants",
  ],
  [INVOICES, 'tx.$executeRaw`DELETE FROM "LedgerEntry"`;', "writes AuditEntry"],
  [INVOICES, 'insertRows(tx, "Order", rows);', "writes Order"],
  ["src/components/a.tsx", 'import { a } from "@/app/page"; const b = <p />;', "app is above components"],
  ["src/sandbox/a.ts", 'import { a } from "@/domain/money";', "sandbox imports nothing from outside itself"],
  ["src/domain/a.ts", 'import { a } from "node:fs";', "nothing from Node.js"],
  ["src/client/a.ts", 'import { z } from "zod";', "The client imports nothing"],
  ["src/server/books/misc/a.ts", "", "no place in the table"],
])("%s fails with: %s", (file, source, message) => {
  expect(check({ [file]: source })).toEqual({ status: 1, stderr: expect.stringContaining(message) });
});
