// Pre-orders: their selling plans, and collecting the balance when it is due.

export { makeSellingPlan } from "./create-selling-plan";
export { erasePreOrders, markBalancesErased } from "./erase-pre-orders";
export type { BalanceRow } from "./list-balances";
export { collectBalanceOperation, PRE_ORDER_OPERATIONS } from "./operations";
export { recordOrderBalances } from "./record-balances";
export { preOrdersRouter } from "./router";
export { makeBalancesDue, queueDueBalances } from "./schedule-balances";
export { collectBalanceJob } from "./sync-balance";
export { type ListedSellingPlan, listSellingPlans, syncSellingPlans } from "./sync-selling-plans";
