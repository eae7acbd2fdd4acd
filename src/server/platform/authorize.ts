import { Refusal } from "@/domain/errors";
import { can, type Permission, permissionDeniedMessage } from "@/domain/permissions";
import { actorFor, type Services, type SignedInStaff, type StaffContext } from "./context";

/**
 * Returns a context that acts as the signed-in member of staff. Throws a refusal if nobody is signed in, if
 * they must set up two-step sign-in first, or if their role lacks the permission.
 */
export function authorize(
  ctx: Services & { staff: SignedInStaff | null },
  permission: Permission,
): StaffContext {
  const { staff } = ctx;
  if (!staff) throw new Refusal("unauthenticated", "Sign in to continue.");
  if (staff.mustAddSecondFactor && permission !== "account:manage")
    throw new Refusal("forbidden", "Set up two-step sign-in first.");
  if (!can(staff.role, permission)) throw new Refusal("forbidden", permissionDeniedMessage(permission));
  return { ...ctx, staff, actor: actorFor(staff) };
}
