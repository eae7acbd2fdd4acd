import type pg from "pg";
import type { Role } from "@/domain/permissions";
import type { Clock } from "./clock";
import type { Config, PartnerSettings } from "./config";
import type { Db } from "./db";
import type { Keys } from "./keys";

export interface ShopifyAccess {
  clientId: string;
  clientSecret: string;
  /** Where the app hands out a shop's token, and what signs the request for it. */
  tokenUrl: string | undefined;
  signingSecret: string;
  timeoutMs: number;
  /** `windowMs` is the second in which Shopify allows four calls. Tests and the making of the demo shorten it. */
  partner: (PartnerSettings & { windowMs: number }) | undefined;
}

/**
 * The implementations that the composition root (`api/ports.ts`) hands to lower folders. A folder that needs one
 * declares its type by adding a member to this interface.
 */
// biome-ignore lint/suspicious/noEmptyInterface: the folders that own a port add its member
export interface Ports {}

/** The dependencies that every action is given. No action reaches for the time, a key or the database by itself. */
export interface Services {
  config: Config;
  clock: Clock;
  db: Db;
  pool: pg.Pool;
  keys: Keys;
  shopify: ShopifyAccess;
  ports: Ports;
}

/** Who is acting, and through which door. The ledger records both. */
export interface Actor {
  source: "dashboard" | "command line" | "job" | "app" | "webhook" | "callback" | "sync";
  name: string;
  staffId: string | null;
}

export interface Context extends Services {
  actor: Actor;
}

export interface SignedInStaff {
  id: string;
  sessionId: string;
  name: string;
  email: string;
  role: Role;
  hasSecondFactor: boolean;
  /** Until they have, they can reach only their own account. */
  mustAddSecondFactor: boolean;
}

export interface StaffContext extends Context {
  staff: SignedInStaff;
}

export function actorFor({ id, name }: { id: string; name: string }): Actor {
  return { source: "dashboard", name, staffId: id };
}

export const SYSTEM: Actor = { source: "job", name: "Tallyhouse", staffId: null };

/** What a reading finds is Shopify's doing, and not that of whoever happened to open the page. */
export function asShopify(ctx: Context): Context {
  const { source } = ctx.actor;
  const isShopifyCalling = source === "webhook" || source === "callback";
  return { ...ctx, actor: { source: isShopifyCalling ? source : "sync", name: "Shopify", staffId: null } };
}
