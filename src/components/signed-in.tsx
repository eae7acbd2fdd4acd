"use client";

import { useQuery } from "@tanstack/react-query";
import { createContext, type ReactNode, use } from "react";
import { can, type Permission, permissionDeniedMessage } from "@/domain/permissions";
import { isoDay } from "@/domain/time";
import type { Me } from "@/server/office/staff";
import { useApi } from "./api";

const MeContext = createContext<Me | null>(null);

/** Provides the signed-in person. It polls, so that the buttons follow a change of role without a reload. */
export function SignedIn({ staff, children }: { staff: Me; children: ReactNode }) {
  const { data } = useQuery(
    useApi().staff.me.queryOptions(undefined, {
      initialData: staff,
      staleTime: 5000,
      refetchInterval: 60_000,
    }),
  );
  return <MeContext value={data}>{children}</MeContext>;
}

export function useMe(): Me {
  const me = use(MeContext);
  if (!me) throw new Error("useMe is for pages behind the sign-in");
  return me;
}

/** Why the signed-in person may not do this, or undefined if they may. */
export function useDenial(permission: Permission): string | undefined {
  return can(useMe().role, permission) ? undefined : permissionDeniedMessage(permission);
}

/** Today by the server's clock, which the demo can move. */
export function useToday(): string {
  return isoDay(useMe().now);
}
