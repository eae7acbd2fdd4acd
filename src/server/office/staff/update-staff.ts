import { z } from "zod";
import { orNotFound, Refusal } from "@/domain/errors";
import { changedValues, type LabelledValues } from "@/domain/labelled-values";
import { newStaffSchema } from "@/domain/staff";
import { audit } from "@/server/platform/audit-log";
import type { Context, StaffContext } from "@/server/platform/context";
import type { Staff } from "@/server/platform/generated/client";
import { lock } from "@/server/platform/locks";

export const staffUpdate = newStaffSchema
  .omit({ email: true })
  .partial()
  .extend({ id: z.uuid(), active: z.boolean().optional() });

const describeAccount = ({ name, role, active }: Staff): LabelledValues => ({
  Name: name,
  Role: role,
  Access: active ? "active" : "deactivated",
});

/**
 * Changes an account's name, role or access. Accounts are deactivated and never deleted, so that the audit
 * log can still refer to them.
 */
export async function updateStaff(
  ctx: Context,
  { id, ...changes }: z.infer<typeof staffUpdate>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    // Two admins who remove each other at the same moment must not both succeed.
    await lock(tx, "staff");
    const before = orNotFound(await tx.staff.findUnique({ where: { id } }), "account");
    const revoked = changes.active === false && {
      sessions: { deleteMany: {} },
      setupTokenHash: null,
      setupExpiresAt: null,
    };
    const after = await tx.staff.update({ where: { id }, data: { ...changes, ...revoked } });
    if (
      before.role === "admin" &&
      before.active &&
      (await tx.staff.count({ where: { role: "admin", active: true } })) === 0
    ) {
      throw new Refusal("conflict", "This is the last admin. Make someone else an admin first.");
    }
    const changed = changedValues(describeAccount(before), describeAccount(after));
    if (changed)
      await audit(tx, ctx, {
        kind: "staff.changed",
        summary: `Changed the account of ${after.email}`,
        subjectId: id,
        ...changed,
      });
  });
}

/** Turns e-mail alerts about the inbox on or off for the person who is signed in. */
export async function setWantsAlerts({ db, staff }: StaffContext, wantsAlerts: boolean): Promise<void> {
  await db.staff.update({ where: { id: staff.id }, data: { wantsAlerts } });
}
