import type { z } from "zod";
import { GIVES_NOTHING } from "@/domain/credits/lifecycle";
import type { Page } from "@/domain/page";
import type { PaidCharge } from "@/server/credits/ceilings";
import { ofMerchant } from "@/server/merchants/get-merchant";
import type { Services } from "@/server/platform/context";
import { direction, tableQuery, toPage, type Window, windowOf } from "@/server/platform/paging";

export const chargeQuery = tableQuery(["createdAt", "amount"]).omit({ q: true }).extend(ofMerchant.shape);
type ChargeQuery = z.infer<typeof chargeQuery>;

export interface ChargeRow extends PaidCharge {
  /** Those that are given or under way. */
  creditNotes: { amount: bigint }[];
}

export function findCharges({ db }: Services, query: ChargeQuery, window: Window): Promise<ChargeRow[]> {
  return db.charge.findMany({
    where: { merchantId: query.merchantId },
    include: {
      sale: true,
      creditNotes: { where: { status: { notIn: GIVES_NOTHING } }, select: { amount: true } },
    },
    orderBy: [{ [query.sort]: direction(query) }, { number: direction(query) }],
    ...window,
  });
}

export function listCharges(services: Services, query: ChargeQuery): Promise<Page<ChargeRow>> {
  return toPage(
    findCharges(services, query, windowOf(query)),
    services.db.charge.count({ where: { merchantId: query.merchantId } }),
  );
}
