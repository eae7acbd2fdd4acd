"use client";

import { Badge } from "@/components/badge";
import { Card } from "@/components/layout";
import { LineTable } from "@/components/line-table";
import { Link } from "@/components/link";
import { describeLine } from "@/domain/invoices/describe-invoice";
import { formatPeriod } from "@/domain/periods";
import type { PreviewView } from "@/server/books/invoices";

function describeScope({ periodIndex, openPeriodIndex }: PreviewView): string {
  if (periodIndex === null)
    return "This is a range of days, not one of the merchant's periods. The fee is rounded once for the whole range.";
  return periodIndex >= openPeriodIndex
    ? "This period has not ended, so more orders may come."
    : "This period has ended.";
}

export function InvoiceCard({ preview, onShowCharged }: { preview: PreviewView; onShowCharged: () => void }) {
  const { period, lines, totals, agreed, billedOn } = preview;
  return (
    <Card
      flush
      title={`${formatPeriod(period)} (UTC)`}
      description={describeScope(preview)}
      actions={<Badge tone={agreed ? "warn" : "neutral"}>{agreed ? "What-if" : "Preview"}</Badge>}
    >
      <LineTable
        isDirect={preview.isDirect}
        totals={totals}
        note={!lines.some(({ kind }) => kind === "success_fee") && "No order is charged a success fee."}
        lines={lines.map((line) => ({
          ...describeLine(line),
          amount: line.amount,
          explain:
            line.kind === "success_fee"
              ? { hint: "Show the orders behind it", show: onShowCharged }
              : undefined,
        }))}
      />
      {billedOn.map(({ id, name }) => (
        <p key={id} className="border-line border-t px-4 py-2.5 text-muted">
          Anything that{" "}
          <Link href={`/invoices/${id}`} className="link">
            {name}
          </Link>{" "}
          has already billed for this time is not charged again.
        </p>
      ))}
    </Card>
  );
}
