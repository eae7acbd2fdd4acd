import type { ReactNode } from "react";
import { DemoBanner } from "@/components/logo";
import { SignedIn } from "@/components/signed-in";
import { requireStaff } from "@/server/api/request-context";
import { Shell } from "./_shell/shell";

export default async function DashboardLayout({ children }: { children: ReactNode }) {
  const {
    config,
    staff: { id, name, email, role },
  } = await requireStaff();
  return (
    <SignedIn staff={{ id, name, email, role }}>
      <Shell banner={config.mode === "demo" && <DemoBanner />}>{children}</Shell>
    </SignedIn>
  );
}
