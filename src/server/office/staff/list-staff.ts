import type { Role } from "@/domain/permissions";
import type { Services } from "@/server/platform/context";

export interface StaffRow {
  id: string;
  name: string;
  email: string;
  role: Role;
  active: boolean;
  hasSecondFactor: boolean;
  lastSignInAt: Date | null;
}

export async function listStaff({ db }: Services): Promise<StaffRow[]> {
  const rows = await db.staff.findMany({
    select: {
      id: true,
      name: true,
      email: true,
      role: true,
      active: true,
      lastSignInAt: true,
      totpStep: true,
    },
    orderBy: [{ active: "desc" }, { email: "asc" }],
  });
  return rows.map(({ totpStep, ...row }) => ({ ...row, hasSecondFactor: totpStep !== null }));
}
