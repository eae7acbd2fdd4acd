import { lifecycle } from "@/domain/lifecycle";

export const ENTITLEMENT_STATUSES = ["reserved", "released", "pending", "active", "failed", "ended"] as const;
export type EntitlementStatus = (typeof ENTITLEMENT_STATUSES)[number];
export type EntitlementStep = "grant" | "release" | "activate" | "fail" | "retry" | "end";

export const entitlementStatusAfter = lifecycle<EntitlementStatus, EntitlementStep>({
  reserved: { grant: "pending", release: "released" },
  // Shopify may turn out to have an offer that Tallyhouse had given up on.
  released: { grant: "pending" },
  pending: { activate: "active", fail: "failed", end: "ended" },
  failed: { activate: "active", retry: "pending", end: "ended" },
  active: { end: "ended" },
  ended: { grant: "pending" },
});

/**
 * The statuses of an entitlement that the merchant has agreed to, whether or not the app has activated it.
 */
export const GRANTED_STATUSES: EntitlementStatus[] = ["pending", "active", "failed"];
