import type { z } from "zod";
import type { Page } from "@/domain/page";
import { ofMerchant } from "@/server/merchants/get-merchant";
import type { Services } from "@/server/platform/context";
import type { Charge } from "@/server/platform/generated/client";
import { direction, tableQuery, toPage, type Window, windowOf } from "@/server/platform/paging";

export const chargeQuery = tableQuery(["createdAt", "amount"]).omit({ q: true }).extend(ofMerchant.shape);
type ChargeQuery = z.infer<typeof chargeQuery>;

export function findCharges({ db }: Services, query: ChargeQuery, window: Window): Promise<Charge[]> {
  return db.charge.findMany({
    where: { merchantId: query.merchantId },
    orderBy: [{ [query.sort]: direction(query) }, { id: "asc" }],
    ...window,
  });
}

export function listCharges(services: Services, query: ChargeQuery): Promise<Page<Charge>> {
  return toPage(
    findCharges(services, query, windowOf(query)),
    services.db.charge.count({ where: { merchantId: query.merchantId } }),
  );
}
