// A whole Tallyhouse on its own database and clock, driven through the same procedures as the dashboard.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { extractText } from "unpdf";
import { expect, onTestFinished } from "vitest";
import { directCourier, openSandbox } from "@/demo/sandbox";
import { ROLES } from "@/domain/permissions";
import { DOWNLOADS, UPLOADS } from "@/server/api/files";
import { JOBS } from "@/server/api/jobs";
import { appRouter } from "@/server/api/root";
import { createServices } from "@/server/api/services";
import { describeDifference, findDifferences } from "@/server/books/ledger/find-differences";
import { staffOfSession, startSession } from "@/server/office/staff/sessions";
import { authorize } from "@/server/platform/authorize";
import { ManualClock } from "@/server/platform/clock";
import { readConfig } from "@/server/platform/config";
import { runDueJobs } from "@/server/platform/worker";
import { borrowDatabase } from "./database";
import { at, growth } from "./examples";

export const ORDER_HEADER = "Order id,Customer id,Placed at,Subtotal";

export async function createWorld(now = "2026-04-01T12:00:00Z", partnerWindowMs = 0) {
  const database = await borrowDatabase();
  const databaseUrl = database.url;
  const clock = new ManualClock(at(now));
  const dataDir = mkdtempSync(join(tmpdir(), "tallyhouse-world-"));
  const opened = await createServices(database, readConfig({ TALLYHOUSE_DATA_DIR: dataDir }), clock);
  const { sandbox, services } = await openSandbox(opened, directCourier(opened), partnerWindowMs);
  let tampered = false;
  onTestFinished(async () => {
    await sandbox.close();
    rmSync(dataDir, { recursive: true });
    // Every story ends with a check of the ledger, unless it has changed documents behind the product's back.
    if (!tampered && !database.pool.ending)
      expect((await findDifferences(services.db)).map(describeDifference)).toEqual([]);
  });

  const staff = {};
  for (const role of ROLES) {
    const account = { role, name: `Test ${role}`, email: `${role}@test.example`, createdAt: clock.now() };
    const { id } = await services.db.staff.create({ data: account });
    staff[role] = await staffOfSession(services, await startSession(services, id));
  }
  const contextOf = (role) => ({ ...services, staff: staff[role] ?? null });
  const as = (role) => appRouter.createCaller(contextOf(role));
  const api = as("admin");
  const runJobs = () => runDueJobs(services, JOBS);
  const transfer = ({ permission, run }, ...args) => run(authorize(contextOf("admin"), permission), ...args);
  let shops = 0;

  const world = {
    ...services,
    services,
    sandbox,
    databaseUrl,
    staff,
    contextOf,
    as,
    api,
    runJobs,
    /** Says that the test writes documents directly, so that the ledger need not agree with them. */
    willTamper: () => {
      tampered = true;
    },
    advanceTo: (time) => clock.set(at(time)),
    upload: (name, input, content) => transfer(UPLOADS[name], input, Readable.from([Buffer.from(content)])),
    download: async (name, input) => buffer((await transfer(DOWNLOADS[name], input)).body),

    pdfText: async (name, input) =>
      (await extractText(new Uint8Array(await world.download(name, input)), { mergePages: true })).text,

    /** Billed from 1 March 2026, and on trial until 8 March. Period 0 ends on 7 April. */
    async merchant({ terms = {}, ...details } = {}) {
      const number = ++shops;
      const plan = await api.plans.create({
        name: `Growth ${number}`,
        description: "",
        terms: { ...growth, ...terms },
      });
      const { id: merchantId } = await api.merchants.add({
        name: `Shop ${number}`,
        domain: `shop-${number}`,
        email: "",
        shopId: "",
        planId: plan.id,
        startsOn: "2026-03-01",
        trialEndsOn: "",
        ...details,
      });
      return { ...world.shopOf(merchantId), planId: plan.id };
    },

    shopOf(merchantId) {
      const shop = {
        merchantId,
        preview: (request = {}) => api.invoices.preview({ merchantId, ...request }),
        orders: () => services.db.order.findMany({ where: { merchantId }, orderBy: { key: "asc" } }),
        async dryRun(content, { fileSavedAt, ...options } = {}) {
          const input = {
            merchantId,
            fileName: "orders.csv",
            fileSavedAt,
            options: { referral: { rule: "all" }, ...options },
          };
          const { importId } = await world.upload(
            "orders",
            input,
            Array.isArray(content) ? content.join("\n") : content,
          );
          await runJobs();
          return api.imports.get({ importId });
        },
        async confirm({ id: importId, checks }, leaveOutRejected = false) {
          await api.imports.confirm({ importId, checks, leaveOutRejected });
          await runJobs();
          return api.imports.get({ importId });
        },
        import: async (content, options) => shop.confirm(await shop.dryRun(content, options)),
        async undo({ id: importId }) {
          await api.imports.undo({ importId });
          await runJobs();
        },
      };
      return shop;
    },
  };
  return world;
}
