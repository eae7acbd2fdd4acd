import { parseMoney } from "@/domain/money";
import type { Terms } from "@/domain/plans/terms";
import { Amount, Stacked } from "./values";

export function BaseFee({ terms: { baseFee, currency, interval } }: { terms: Terms }) {
  return (
    <Stacked detail={interval === "annual" ? "a year" : "every 30 days"}>
      <Amount value={parseMoney(baseFee, currency)} />
    </Stacked>
  );
}
