import { Refusal } from "@/domain/errors";
import type { NewStaff } from "@/domain/staff";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { lock } from "@/server/platform/locks";

/** Adds an account with no password. Single sign-on works at once; a password comes from a setup link. */
export function inviteStaff(ctx: Context, input: NewStaff): Promise<{ id: string }> {
  return ctx.db.$transaction(async (tx) => {
    await lock(tx, "staff");
    const existing = await tx.staff.findUnique({ where: { email: input.email } });
    if (existing) {
      throw new Refusal(
        "conflict",
        `${input.email} already has ${existing.active ? "an" : "a deactivated"} account.`,
        "email",
      );
    }
    const { id } = await tx.staff.create({ data: { ...input, createdAt: ctx.clock.now() } });
    await audit(tx, ctx, {
      kind: "staff.invited",
      summary: `Invited ${input.email} as ${input.role}`,
      subjectId: id,
    });
    return { id };
  });
}
