import type { ReactNode } from "react";
import type { Money } from "@/domain/money";
import { Badge } from "./badge";
import { Amount, Stacked } from "./values";

export interface ShownLine {
  title: string;
  detail: ReactNode;
  /** Null while an exchange rate is missing. */
  amount: Money | null;
  /** Makes the amount a button that shows the orders, usage or terms behind it. */
  explain?: { hint: string; show: () => void };
  action?: ReactNode;
}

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

/** The lines and totals of an invoice or a preview. `note` explains why a line is absent. */
export function LineTable({
  lines,
  totals,
  note,
  isDirect,
}: {
  isDirect: boolean;
  lines: ShownLine[];
  totals: { total: Money; inAdvance: Money; inArrears: Money } | null;
  note?: string | false;
}) {
  return (
    <table aria-label="Invoice" className="mb-3 w-full">
      <tbody>
        {[...lines.entries()].map(([position, { title, detail, amount, explain, action }]) => {
          const figure = amount ? <Amount value={amount} /> : BLOCKED;
          return (
            <tr key={position} className="border-line border-t">
              <th scope="row" className="py-2.5 pr-3 pl-4 text-left font-medium">
                <div className="flex flex-wrap items-center justify-between gap-x-3 sm:flex-nowrap">
                  <Stacked detail={detail}>{title}</Stacked>
                  {action}
                </div>
              </th>
              <td className="pr-4 text-right">
                {explain ? (
                  <button
                    type="button"
                    title={explain.hint}
                    onClick={explain.show}
                    className="cursor-pointer py-1 underline decoration-line-strong decoration-dotted underline-offset-4"
                  >
                    {figure}
                  </button>
                ) : (
                  figure
                )}
              </td>
            </tr>
          );
        })}
        {note && (
          <tr className="border-line border-t">
            <td colSpan={2} className="px-4 py-2.5 text-muted">
              {note}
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
        {totals && !isDirect && (
          <Split label="Collected by Shopify's recurring charge" amount={totals.inAdvance} />
        )}
        {totals && !isDirect && (
          <Split label="For Tallyhouse to charge in arrears" amount={totals.inArrears} />
        )}
      </tfoot>
    </table>
  );
}
