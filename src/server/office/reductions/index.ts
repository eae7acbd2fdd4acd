// Changes by staff that lower what was already billed: measuring them, and approving those over the limit.

export { applyOrHold } from "./apply-or-hold";
export type { ReductionRow } from "./list-reductions";
export { reductionsRouter } from "./router";
export { amountsOf, describeAmounts, WAITING_STATUSES } from "./stored-reduction";
