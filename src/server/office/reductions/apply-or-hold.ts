import { z } from "zod";
import { whyOverLimit } from "@/domain/credits/check-request";
import { inUsd } from "@/domain/credits/creditable-amounts";
import { APPROVAL_LIMIT_CURRENCY } from "@/domain/credits/request";
import { type Money, sum } from "@/domain/money";
import type { Role } from "@/domain/permissions";
import { type Billing, loadBilling, lockBilling } from "@/server/accounts/merchants";
import { approvalLimitOf, loadCreditHistory, usdRatesOf } from "@/server/books/credits";
import { reductionBetween } from "@/server/books/invoices";
import { lockOrders } from "@/server/metering/orders";
import type { ReducingChange } from "@/server/platform/approval-limit";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Prisma, Reduction, Staff } from "@/server/platform/generated/client";
import { asJson, toJson } from "@/server/platform/json";
import { sha256 } from "@/server/platform/keys";
import { measureOverbilled } from "./measure-overbilled";
import {
  amountsOf,
  auditReduction,
  describeAmounts,
  toStoredAmounts,
  WAITING_STATUSES,
} from "./stored-reduction";

const MAX_ENTRIES_SHOWN = 10;
const auditedValues = z.record(z.string(), z.string()).catch({});

/** Identifies a change whatever its reason, and whatever the order of its fields, which storing does not keep. */
function hashOf({ action, input: { reason: _reason, ...input } }: ReducingChange): string {
  const fields = new Set<string>();
  JSON.parse(toJson(input), (name, value: unknown) => {
    fields.add(name);
    return value;
  });
  return sha256(JSON.stringify([action, input], [...fields].sort()));
}

/** Returns the lines that describe a change, taken from the audit entries that it wrote. */
async function detailsOf(tx: Tx, merchantId: string, actorId: string, afterId: bigint): Promise<string[]> {
  const entries = await tx.auditEntry.findMany({
    where: { merchantId, actorId, id: { gt: afterId } },
    orderBy: { id: "asc" },
    take: MAX_ENTRIES_SHOWN,
  });
  return entries.flatMap(({ summary, before, after }) => {
    const [was, is] = [auditedValues.parse(before), auditedValues.parse(after)];
    const labels = Object.keys({ ...was, ...is });
    return [
      summary,
      ...labels.map((label) => `${label}: from ${was[label] ?? "none"} to ${is[label] ?? "none"}`),
    ];
  });
}

/** Values amounts in USD, and says why they need a second person, if they do. */
async function checkLimit(
  tx: Tx,
  billing: Billing,
  role: Role,
  amounts: readonly Money[],
  now: Date,
): Promise<Pick<Reduction, "usdValue" | "overLimit">> {
  const limits = {
    allowance: await approvalLimitOf(tx, await loadCreditHistory(tx, billing), role, now),
    usdRates: await usdRatesOf(
      tx,
      amounts.map(({ currency }) => currency),
      now,
    ),
  };
  const withoutRate = amounts.find((amount) => !inUsd(limits, amount));
  const total = sum(
    amounts.flatMap((amount) => inUsd(limits, amount) ?? []),
    APPROVAL_LIMIT_CURRENCY,
  );
  return {
    usdValue: withoutRate ? null : total.minor,
    overLimit: whyOverLimit(limits, withoutRate ?? total),
  };
}

const covers = (request: Reduction, amounts: readonly Money[]): boolean =>
  amounts.every(({ currency, minor }) =>
    amountsOf(request).some((asked) => asked.currency === currency && asked.minor >= minor),
  );

const heldMessage = (request: Reduction): string =>
  `This change lowers what was already billed by ${describeAmounts(amountsOf(request))}. ${request.overLimit} Nothing has changed yet. The request waits under Approvals, and takes effect once a second person approves it.`;

/** Ends a waiting request because the same change was asked for again, with another outcome. */
async function supersede(tx: Tx, ctx: Context, request: Reduction): Promise<void> {
  await tx.reduction.update({ where: { id: request.id }, data: { status: "withdrawn" } });
  await auditReduction(tx, ctx, request, {
    kind: "credit.reduction_withdrawn",
    what: "Dropped the request to lower",
    reason: "The same change now has another amount.",
  });
}

function newReduction(
  change: ReducingChange,
  requester: Staff,
  amounts: readonly Money[],
  now: Date,
): Omit<Prisma.ReductionUncheckedCreateInput, "status"> {
  const { merchantId, action, input, summary } = change;
  return {
    merchantId,
    action,
    summary,
    input: asJson(input),
    requestHash: hashOf(change),
    reason: input.reason || null,
    amounts: toStoredAmounts(amounts),
    requestedById: requester.id,
    requestedBy: requester.name,
    requestedAt: now,
  };
}

/** Implements the port of the same name in `platform/approval-limit.ts`. Only a member of staff has a limit. */
export async function applyOrHold(
  tx: Tx,
  ctx: Context,
  change: ReducingChange,
  make: () => Promise<void>,
): Promise<string | null> {
  const { merchantId } = change;
  const { staffId } = ctx.actor;
  if (!staffId) return make().then(() => null);
  const now = ctx.clock.now();
  // This lock keeps out approvals of invoices, new orders and other reductions. The merchant's lock is taken only
  // after the change, because an import can take minutes.
  await lockOrders(tx, merchantId);
  const before = await measureOverbilled(tx, ctx, await loadBilling(tx, merchantId), now);
  const { _max: lastEntry } = await tx.auditEntry.aggregate({ _max: { id: true } });
  await tx.$executeRaw`SAVEPOINT before_change`;
  await make();
  const billing = await lockBilling(tx, merchantId);
  const amounts = reductionBetween(before, await measureOverbilled(tx, ctx, billing, now));
  const earlier = await tx.reduction.findFirst({
    where: { merchantId, requestHash: hashOf(change), status: { in: WAITING_STATUSES } },
  });
  if (amounts.length === 0) {
    if (earlier) await supersede(tx, ctx, earlier);
    return null;
  }

  const requester = await tx.staff.findUniqueOrThrow({ where: { id: staffId } });
  const { usdValue, overLimit } = await checkLimit(tx, billing, requester.role, amounts, now);
  const data = { ...newReduction(change, requester, amounts, now), usdValue };
  const isApproved = earlier?.status === "approved" && covers(earlier, amounts);
  if (isApproved || !overLimit) {
    if (earlier && !isApproved) await supersede(tx, ctx, earlier);
    const applied = isApproved
      ? await tx.reduction.update({
          where: { id: earlier.id },
          data: { status: "applied", amounts: data.amounts, usdValue },
        })
      : await tx.reduction.create({ data: { ...data, status: "applied" } });
    await auditReduction(tx, ctx, applied, {
      kind: "credit.reduction_applied",
      what: "Lowered",
      after: applied.decidedBy ? { "Approved by": applied.decidedBy } : undefined,
    });
    return null;
  }

  const details = await detailsOf(tx, merchantId, staffId, lastEntry.id ?? 0n);
  await tx.$executeRaw`ROLLBACK TO SAVEPOINT before_change`;
  if (earlier && covers(earlier, amounts)) return heldMessage(earlier);
  if (earlier) await supersede(tx, ctx, earlier);
  // The rollback released the merchant's lock. The limit is read again, without the request that was replaced.
  const again = await checkLimit(tx, await lockBilling(tx, merchantId), requester.role, amounts, now);
  const request = await tx.reduction.create({
    data: { ...data, status: "requested", details, overLimit: again.overLimit ?? overLimit },
  });
  await auditReduction(tx, ctx, request, {
    kind: "credit.reduction_requested",
    what: "Asked to lower",
    reason: change.input.reason,
  });
  return heldMessage(request);
}
