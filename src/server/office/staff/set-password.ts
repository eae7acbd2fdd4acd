import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import type { passwordChangeSchema } from "@/domain/staff";
import { audit } from "@/server/platform/audit-log";
import type { Context, StaffContext } from "@/server/platform/context";
import type { Prisma } from "@/server/platform/generated/client";
import { hashPassword } from "./passwords";
import { ACCOUNT_ATTEMPT_LIMIT, checkPassword } from "./sign-in";
import { clearAttempts } from "./throttle";

/**
 * Sets an account's password, and ends its setup link and every session but `keepSessionId`. Returns false if
 * no active account matches.
 */
export async function setPassword(
  ctx: Context,
  account: Prisma.StaffWhereInput,
  password: string,
  keepSessionId?: string,
): Promise<boolean> {
  const passwordHash = await hashPassword(password);
  const staff = await ctx.db.$transaction(async (tx) => {
    const [updated] = await tx.staff.updateManyAndReturn({
      where: { ...account, active: true },
      data: { passwordHash, setupTokenHash: null, setupExpiresAt: null },
    });
    if (!updated) return null;
    await tx.session.deleteMany({ where: { staffId: updated.id, id: { not: keepSessionId } } });
    await audit(tx, ctx, {
      kind: "staff.password_set",
      summary: `Set the password of ${updated.email}`,
      subjectId: updated.id,
    });
    return updated;
  });
  if (staff) await clearAttempts(ctx, ACCOUNT_ATTEMPT_LIMIT, staff.email);
  return staff !== null;
}

export async function requireOwnPassword(ctx: StaffContext, password: string, field: string): Promise<void> {
  const outcome = await checkPassword(ctx, {
    email: ctx.staff.email,
    password,
    address: ctx.staff.sessionId,
  });
  if (!("refused" in outcome) || outcome.refused === "code_needed") return;
  const message =
    outcome.refused === "throttled"
      ? "Too many attempts. Try again in 15 minutes."
      : "This is not your current password.";
  throw new Refusal("invalid", message, field);
}

export async function changeOwnPassword(
  ctx: StaffContext,
  { current, next }: z.infer<typeof passwordChangeSchema>,
): Promise<void> {
  await requireOwnPassword(ctx, current, "current");
  await setPassword(ctx, { id: ctx.staff.id }, next, ctx.staff.sessionId);
}
