import type { ReactNode } from "react";
import { DemoBanner } from "@/components/logo";
import { SignedIn } from "@/components/signed-in";
import { requireStaff } from "@/server/api/request-context";
import { describeMe } from "@/server/office/staff";
import { DemoClock } from "./_shell/demo-clock";
import { WithSecondFactor } from "./_shell/second-factor";
import { Shell } from "./_shell/shell";

export default async function DashboardLayout({ children }: { children: ReactNode }) {
  const me = describeMe(await requireStaff());
  return (
    <SignedIn staff={me}>
      <WithSecondFactor>
        <Shell
          banner={
            me.isDemo && (
              <DemoBanner>
                <DemoClock />
              </DemoBanner>
            )
          }
        >
          {children}
        </Shell>
      </WithSecondFactor>
    </SignedIn>
  );
}
