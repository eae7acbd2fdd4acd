import { z } from "zod";
import { totpCodeField } from "@/domain/fields";
import { newStaffSchema, passwordChangeSchema, passwordField } from "@/domain/staff";
import { anonymous, router, staff } from "@/server/platform/trpc";
import { describeMe } from "./describe-me";
import { inviteStaff } from "./invite-staff";
import { listStaff } from "./list-staff";
import {
  beginSecondFactor,
  confirmSecondFactor,
  resetSecondFactor,
  setRequiresSecondFactor,
} from "./second-factor";
import { changeOwnPassword } from "./set-password";
import { createSetupLink, redeemSetupLink } from "./setup-links";
import { requiresSecondFactor } from "./totp";
import { staffUpdate, updateStaff } from "./update-staff";

export const staffRouter = router({
  me: staff("account:manage").query(({ ctx }) => describeMe(ctx)),
  list: staff("staff:manage").query(({ ctx }) => listStaff(ctx)),
  invite: staff("staff:manage")
    .input(newStaffSchema)
    .mutation(({ ctx, input }) => inviteStaff(ctx, input)),
  update: staff("staff:manage")
    .input(staffUpdate)
    .mutation(({ ctx, input }) => updateStaff(ctx, input)),
  createSetupLink: staff("staff:manage")
    .input(z.object({ id: z.uuid() }))
    .mutation(({ ctx, input }) => createSetupLink(ctx, input.id)),
  changePassword: staff("account:manage")
    .input(passwordChangeSchema)
    .mutation(({ ctx, input }) => changeOwnPassword(ctx, input)),
  beginSecondFactor: staff("account:manage")
    .input(z.object({ password: z.string().max(1000) }))
    .mutation(({ ctx, input }) => beginSecondFactor(ctx, input.password)),
  confirmSecondFactor: staff("account:manage")
    .input(z.object({ code: totpCodeField }))
    .mutation(({ ctx, input }) => confirmSecondFactor(ctx, input.code)),
  resetSecondFactor: staff("staff:manage")
    .input(z.object({ id: z.uuid() }))
    .mutation(({ ctx, input }) => resetSecondFactor(ctx, input)),
  requiresSecondFactor: staff("staff:manage").query(({ ctx }) => requiresSecondFactor(ctx.db)),
  setRequiresSecondFactor: staff("staff:manage")
    .input(z.object({ isOn: z.boolean() }))
    .mutation(({ ctx, input }) => setRequiresSecondFactor(ctx, input.isOn)),
  redeemSetupLink: anonymous
    .input(z.object({ token: z.string().max(100), password: passwordField }))
    .mutation(({ ctx, input }) => redeemSetupLink(ctx, input)),
});
