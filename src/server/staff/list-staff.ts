import type { Role } from "@/domain/permissions";
import type { Services } from "@/server/platform/context";

export interface StaffRow {
  id: string;
  name: string;
  email: string;
  role: Role;
  active: boolean;
  lastSignInAt: Date | null;
}

export function listStaff({ db }: Services): Promise<StaffRow[]> {
  return db.staff.findMany({
    select: { id: true, name: true, email: true, role: true, active: true, lastSignInAt: true },
    orderBy: [{ active: "desc" }, { email: "asc" }],
  });
}
