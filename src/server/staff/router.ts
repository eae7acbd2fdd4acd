import { z } from "zod";
import { newStaffSchema, passwordChangeSchema, passwordField } from "@/domain/staff";
import { anonymous, router, staff } from "@/server/platform/trpc";
import { describeMe } from "./describe-me";
import { inviteStaff } from "./invite-staff";
import { listStaff } from "./list-staff";
import { changeOwnPassword } from "./set-password";
import { createSetupLink, redeemSetupLink } from "./setup-links";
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
  redeemSetupLink: anonymous
    .input(z.object({ token: z.string().max(100), password: passwordField }))
    .mutation(({ ctx, input }) => redeemSetupLink(ctx, input)),
});
