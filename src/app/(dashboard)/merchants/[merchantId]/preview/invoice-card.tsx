"use client";

import { Badge } from "@/components/badge";
import { Card } from "@/components/layout";
import { Amount, Stacked } from "@/components/values";
import { describeLine } from "@/domain/invoices/describe-invoice";
import type { Money } from "@/domain/money";
import { formatPeriod } from "@/domain/periods";
import type { PreviewView } from "@/server/invoices/preview-view";

const BLOCKED = <Badge tone="bad">Blocked</Badge>;

function Split({ label, amount }: { label: string; amount: Money }) {
  return (
    <tr className="text-[13px] text-muted">
      <th scope="row" className="py-0.5 pl-4 text-left font-normal">
        {label}
      </th>
      <td className="pr-4 text-right">
        <Amount value={amount} />
      </td>
    </tr>
  );
}

function describeScope({ periodIndex, openPeriodIndex }: PreviewView): string {
  if (periodIndex === null) return "A range of days, rounded once. It is not one of the merchant's periods.";
  return periodIndex >= openPeriodIndex
    ? "This period has not ended, so more orders may come."
    : "This period has ended.";
}

export function InvoiceCard({ preview, onShowCharged }: { preview: PreviewView; onShowCharged: () => void }) {
  const { period, lines, totals, agreed } = preview;
  return (
    <Card
      flush
      title={`${formatPeriod(period)} (UTC)`}
      description={describeScope(preview)}
      actions={<Badge tone={agreed ? "warn" : "neutral"}>{agreed ? "What-if" : "Preview"}</Badge>}
    >
      <table aria-label="Invoice" className="mb-3 w-full">
        <tbody>
          {lines.map((line) => {
            const { title, detail } = describeLine(line);
            const amount = line.amount ? <Amount value={line.amount} /> : BLOCKED;
            return (
              <tr key={title + detail} className="border-line border-t">
                <th scope="row" className="py-2.5 pr-3 pl-4 text-left font-medium">
                  <Stacked detail={detail}>{title}</Stacked>
                </th>
                <td className="pr-4 text-right">
                  {line.kind === "success_fee" ? (
                    <button
                      type="button"
                      title="Show the orders behind it"
                      onClick={onShowCharged}
                      className="cursor-pointer py-1 underline decoration-line-strong decoration-dotted underline-offset-4"
                    >
                      {amount}
                    </button>
                  ) : (
                    amount
                  )}
                </td>
              </tr>
            );
          })}
          {!lines.some(({ kind }) => kind === "success_fee") && (
            <tr className="border-line border-t">
              <td colSpan={2} className="px-4 py-2.5 text-muted">
                No order is charged a success fee.
              </td>
            </tr>
          )}
        </tbody>
        <tfoot>
          <tr className="border-line border-t font-semibold">
            <th scope="row" className="pt-3 pb-1.5 pl-4 text-left text-base">
              Total
            </th>
            <td className="pt-3 pr-4 pb-1.5 text-right text-xl tracking-tight">
              {totals ? <Amount value={totals.total} /> : BLOCKED}
            </td>
          </tr>
          {totals && <Split label="Collected by Shopify's recurring charge" amount={totals.inAdvance} />}
          {totals && <Split label="For Tallyhouse to charge in arrears" amount={totals.inArrears} />}
        </tfoot>
      </table>
    </Card>
  );
}
