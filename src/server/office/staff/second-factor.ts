import { orNotFound, Refusal } from "@/domain/errors";
import { audit } from "@/server/platform/audit-log";
import type { Context, StaffContext } from "@/server/platform/context";
import type { Prisma } from "@/server/platform/generated/client";
import { saveInstallationState } from "@/server/platform/installation-state";
import { requireOwnPassword } from "./set-password";
import { acceptCode, newSecondFactor } from "./totp";

/**
 * Starts the setup of two-step sign-in, and returns the secret for the authenticator app. It asks for the
 * password, because a session alone must not be enough to add a device to the account.
 */
export async function beginSecondFactor(
  ctx: StaffContext,
  password: string,
): Promise<{ secret: string; uri: string }> {
  const { id, email } = ctx.staff;
  await requireOwnPassword(ctx, password, "password");
  const { sealed, ...shown } = newSecondFactor(ctx, email);
  const { count } = await ctx.db.staff.updateMany({
    where: { id, totpStep: null },
    data: { totpSecret: sealed },
  });
  if (count === 0) throw new Refusal("conflict", "Two-step sign-in is on already. An admin can reset it.");
  return shown;
}

/**
 * Turns on two-step sign-in if the code is right, and ends the account's other sessions, which began without
 * a code.
 */
export async function confirmSecondFactor(ctx: StaffContext, code: string): Promise<void> {
  const { id, email, sessionId } = ctx.staff;
  await ctx.db.$transaction(async (tx) => {
    const staff = await tx.staff.findUnique({ where: { id, totpStep: null } });
    if (!staff) throw new Refusal("conflict", "Two-step sign-in is on already.");
    if (!(await acceptCode(tx, ctx, staff, code)))
      throw new Refusal("invalid", "This is not the code that your authenticator app shows now.", "code");
    await tx.session.deleteMany({ where: { staffId: id, id: { not: sessionId } } });
    await audit(tx, ctx, {
      kind: "staff.second_factor_set",
      summary: `Turned on two-step sign-in for ${email}`,
      subjectId: id,
    });
  });
}

/** Turns off an account's two-step sign-in after a device is lost, and signs the account out everywhere. */
export async function resetSecondFactor(ctx: Context, account: Prisma.StaffWhereUniqueInput): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const { id, email } = orNotFound(await tx.staff.findUnique({ where: account }), "account");
    await tx.staff.update({
      where: { id },
      data: { totpSecret: null, totpStep: null, sessions: { deleteMany: {} } },
    });
    await audit(tx, ctx, {
      kind: "staff.second_factor_reset",
      summary: `Reset two-step sign-in for ${email}`,
      subjectId: id,
    });
  });
}

export async function setRequiresSecondFactor(ctx: Context, isOn: boolean): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    await saveInstallationState(tx, { requiresSecondFactor: isOn });
    await audit(tx, ctx, {
      kind: "settings.second_factor",
      summary: `Two-step sign-in is ${isOn ? "now" : "no longer"} required with a password`,
    });
  });
}
