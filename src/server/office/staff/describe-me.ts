import type { SignedInStaff, StaffContext } from "@/server/platform/context";

export interface Me extends Omit<SignedInStaff, "sessionId"> {
  isDemo: boolean;
  /** The server's time. The browser's clock may be wrong, and the demo's clock can be moved. */
  now: Date;
}

export function describeMe({
  staff: { sessionId: _secret, ...me },
  config,
  clock,
}: Pick<StaffContext, "staff" | "config" | "clock">): Me {
  return { ...me, isDemo: config.mode === "demo", now: clock.now() };
}
