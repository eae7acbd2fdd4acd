import type { FileLocale } from "@/domain/file-options";
import { nearestMoney } from "@/domain/rounding";
import {
  type Cell,
  cellKeyword,
  cellText,
  currencyFromSignOrCode,
  currencyOfAmountCell,
  type FileSource,
  quoteCell,
  type RowCells,
  readDate,
  readNumber,
  readWholeTable,
} from "@/server/platform/files";
import type { PayoutRow } from "@/server/platform/generated/client";
import { bareId } from "@/shopify/ids";
import { kindOfChargeType, PAYOUTS_EXPORT_HEADERS } from "@/shopify/partner/payouts-export";

type Field = keyof typeof PAYOUTS_EXPORT_HEADERS;

/** One parsed row of a payouts file, with the title of the app that it belongs to. */
export interface ParsedPayoutRow extends Omit<PayoutRow, "id" | "merchantId" | "transactionId"> {
  app: string;
}

function readPayout(cells: RowCells<Field>): ParsedPayoutRow {
  const { spelling } = cells;
  const text = (field: Field) => cellText(cells.get(field));
  const stated = text("currency");
  const currency = stated
    ? (currencyFromSignOrCode(stated) ?? cells.refuse("currency", `${quoteCell(stated)} is not a currency.`))
    : (currencyOfAmountCell(cells.get("share")) ?? "USD");
  const minor = (cell: Cell | undefined) =>
    cell === undefined ? 0n : nearestMoney(readNumber(cell, spelling, currency), currency).minor;
  const shop = text("shop")
    .toLowerCase()
    .replace(/^https?:\/\/|\/$/g, "");
  const chargeId = text("chargeId");
  if (chargeId && !/^\d+$/.test(bareId(chargeId)))
    cells.refuse("chargeId", `${quoteCell(chargeId)} is not a whole id. A spreadsheet may have rounded it.`);
  const paidOutAt = cells.get("paidOutAt");
  const type = cellText(cells.require("type"));
  return {
    paidOutAt: paidOutAt ? readDate(paidOutAt, spelling) : null,
    chargedAt: readDate(cells.require("chargedAt"), spelling),
    type,
    currency,
    kind: kindOfChargeType(cellKeyword(type)),
    shop: shop || null,
    shopifyChargeId: chargeId ? bareId(chargeId) : null,
    app: text("app"),
    sale: minor(cells.require("sale")),
    shopifyFee: minor(cells.get("shopifyFee")),
    processingFee: minor(cells.get("processingFee")),
    regulatoryFee: minor(cells.get("regulatoryFee")),
    share: minor(cells.require("share")),
  };
}

export function readPayoutsFile(source: FileSource, spelling: FileLocale): Promise<ParsedPayoutRow[]> {
  return readWholeTable<Field, ParsedPayoutRow>(source, {
    noun: "payout row",
    headers: PAYOUTS_EXPORT_HEADERS,
    needed: {
      fields: ["share", "sale", "type", "chargedAt", "shop", "paidOutAt"],
      message:
        "The file needs the columns Payout Date, Shop, Charge Creation Time, Charge Type, Partner Sale and Partner Share.",
    },
    evidence: {
      dateOrder: ["chargedAt", "paidOutAt"],
      decimalMark: ["sale", "share", "shopifyFee", "processingFee"],
    },
    limit: 250_000,
    spelling,
    readRow: readPayout,
    // Two real rows can be identical, so rows are not checked for duplicates.
    keyOf: null,
  });
}
