import type pg from "pg";
import type { Role } from "@/domain/permissions";
import type { Clock } from "./clock";
import type { Config, PartnerSettings } from "./config";
import type { Db } from "./db";
import type { Keys } from "./keys";

/** The credentials and limits for calls to Shopify, or to the sandbox in the demo. */
export interface ShopifyAccess {
  clientId: string;
  clientSecret: string;
  /** The URL at which the app hands out a shop's access token. `signingSecret` signs the requests to it. */
  tokenUrl: string | undefined;
  signingSecret: string;
  timeoutMs: number;
  /**
   * The Partner API's settings. Shopify allows four calls in each `windowMs`, which is one second. Tests and
   * the seeding of the demo shorten the window.
   */
  partner: (PartnerSettings & { windowMs: number }) | undefined;
}

/**
 * The implementations that the composition root (`api/ports.ts`) hands to lower folders. A folder that needs
 * one declares its type by adding a member to this interface.
 */
// biome-ignore lint/suspicious/noEmptyInterface: the folders that own a port add its member
export interface Ports {}

/**
 * The dependencies that every action is given. An action gets the time, the keys and the database only from
 * here.
 */
export interface Services {
  config: Config;
  clock: Clock;
  db: Db;
  pool: pg.Pool;
  keys: Keys;
  shopify: ShopifyAccess;
  ports: Ports;
}

/** Who is acting, and through which entry point. The audit log records both. */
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
  /**
   * Whether this person must still set up two-step sign-in. Until then they can reach only their own account.
   */
  mustAddSecondFactor: boolean;
}

export interface StaffContext extends Context {
  staff: SignedInStaff;
}

export function actorFor({ id, name }: { id: string; name: string }): Actor {
  return { source: "dashboard", name, staffId: id };
}

/** The actor for work that Tallyhouse starts by itself. */
export const SYSTEM_ACTOR: Actor = { source: "job", name: "Tallyhouse", staffId: null };

/**
 * Returns the context with Shopify as its actor. The changes that a sync finds were made at Shopify, so the
 * audit log must not credit them to whoever happened to trigger the sync.
 */
export function withShopifyActor(ctx: Context): Context {
  const { source } = ctx.actor;
  const isShopifyCalling = source === "webhook" || source === "callback";
  return { ...ctx, actor: { source: isShopifyCalling ? source : "sync", name: "Shopify", staffId: null } };
}
