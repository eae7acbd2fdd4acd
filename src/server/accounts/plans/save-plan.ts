import { z } from "zod";
import { orNotFound, Refusal } from "@/domain/errors";
import { changedValues, type LabelledValues } from "@/domain/labelled-values";
import { describeTerms } from "@/domain/plans/describe-terms";
import { type PlanInput, planSchema, termsSchema } from "@/domain/plans/terms";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { escapeLike, type Tx } from "@/server/platform/db";
import { lock } from "@/server/platform/locks";

export const planUpdate = planSchema.extend({ id: z.uuid(), version: z.number().int() });

const describePlan = ({ name, description, terms }: PlanInput): LabelledValues => ({
  Name: name,
  Description: description || "None",
  ...describeTerms(terms),
});

async function requireUniqueName(tx: Tx, name: string, ownId?: string): Promise<void> {
  await lock(tx, "plans");
  const other = await tx.plan.findFirst({
    where: { name: { equals: escapeLike(name), mode: "insensitive" }, id: { not: ownId } },
  });
  if (other)
    throw new Refusal(
      "conflict",
      `${other.archived ? "An archived" : "Another"} plan has this name.`,
      "name",
    );
}

export function createPlan(ctx: Context, input: PlanInput): Promise<{ id: string }> {
  return ctx.db.$transaction(async (tx) => {
    await requireUniqueName(tx, input.name);
    const { id } = await tx.plan.create({ data: { ...input, createdAt: ctx.clock.now() } });
    await audit(tx, ctx, {
      kind: "plan.created",
      summary: `Created the plan ${input.name}`,
      subjectId: id,
      after: describeTerms(input.terms),
    });
    return { id };
  });
}

/**
 * Edits a plan. The edit affects only future offers, because merchants hold their own copies of the terms.
 */
export async function updatePlan(
  ctx: Context,
  { id, version, ...input }: z.infer<typeof planUpdate>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    await requireUniqueName(tx, input.name, id);
    const before = orNotFound(await tx.plan.findUnique({ where: { id } }), "plan");
    if (before.version !== version)
      throw new Refusal("conflict", "Someone else has edited this plan. Reload to see their changes.");
    const changed = changedValues(
      describePlan({ ...before, terms: termsSchema.parse(before.terms) }),
      describePlan(input),
    );
    if (!changed) return;
    await tx.plan.update({ where: { id }, data: { ...input, version: version + 1 } });
    await audit(tx, ctx, {
      kind: "plan.edited",
      summary: `Edited the plan ${input.name}`,
      subjectId: id,
      ...changed,
    });
  });
}

export async function setPlanArchived(
  ctx: Context,
  { id, archived }: { id: string; archived: boolean },
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    await lock(tx, "plans");
    const plan = orNotFound(await tx.plan.findUnique({ where: { id } }), "plan");
    if (plan.archived === archived) return;
    await tx.plan.update({ where: { id }, data: { archived } });
    const summary = `${archived ? "Archived" : "Restored"} the plan ${plan.name}`;
    await audit(tx, ctx, { kind: archived ? "plan.archived" : "plan.restored", summary, subjectId: id });
  });
}
