import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { directCourier, openSandbox, sandboxFolder } from "@/demo/sandbox";
import { formatCount } from "@/domain/text";
import { controlOrganization } from "@/sandbox/controls";
import { reconciliationRunJob } from "@/server/office/reconciliation/work-on-run";
import { playShop } from "@/server/office/sandbox/play";
import { runDueJobs } from "@/server/platform/worker";
import { copyMerchant, handleOf } from "./copy-merchant";
import { TEMPLATE, withInstallation } from "./installation";
import { atMost, type Benchmark, secondsFor } from "./measure";

export const reconcile: Benchmark = (server, scale) =>
  withInstallation(server, { days: 10, orderDays: 0 }, async (installation) => {
    const { ctx: first, api } = installation;
    const merchants = Math.round(5000 * scale);
    const shop = await playShop(first, TEMPLATE);
    await copyMerchant(installation, merchants);
    const domains = [TEMPLATE];
    const dataDir = join(first.config.dataDir, "copies");
    const withCopies = { ...first, config: { ...first.config, dataDir } };
    mkdirSync(sandboxFolder(withCopies), { recursive: true });
    const write = (domain: string, json: string) =>
      writeFileSync(join(sandboxFolder(withCopies), `${domain}.json`), json);
    write(TEMPLATE, JSON.stringify(shop));
    for (let copy = 1; copy < merchants; copy++) {
      domains.push(TEMPLATE.replace("template", handleOf(copy)));
      write(
        domains[copy] ?? "",
        JSON.stringify(shop)
          .replaceAll("template", handleOf(copy))
          .replaceAll(shop.id, String(BigInt(shop.id) + BigInt(copy))),
      );
    }
    const { sandbox, services } = await openSandbox(withCopies, directCourier(first));
    try {
      const { id } = await api.reconciliation.start({ key: "bench" });
      const seconds = await secondsFor(() => runDueJobs(services, [reconciliationRunJob]));
      const { status, counts, findings, partnerNotice } = await api.reconciliation.run({ id });
      assert.deepEqual([status, counts.unchanged, findings, partnerNotice], ["done", merchants, 0, null]);
      let calls = 0;
      for (const domain of domains) calls += (await playShop(services, domain)).adminCalls - shop.adminCalls;
      const { throttled } = await controlOrganization({ ...sandbox, ...services.shopify });
      const result = atMost(
        "reconcile",
        calls / merchants,
        1.1,
        `${formatCount(calls)} Admin calls in ${seconds.toFixed(0)} s, and ${throttled} answers of 429`,
      );
      return [{ ...result, met: result.met && throttled === 0 }];
    } finally {
      await sandbox.close();
    }
  });
