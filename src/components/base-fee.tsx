import { parseMoney } from "@/domain/money";
import type { Terms } from "@/domain/plans/terms";
import { INTERVALS } from "@/domain/plans/terms";
import { Amount, Stacked } from "./values";

export function BaseFee({ terms: { baseFee, currency, interval } }: { terms: Terms }) {
  return (
    <Stacked detail={INTERVALS[interval]}>
      <Amount value={parseMoney(baseFee, currency)} />
    </Stacked>
  );
}
