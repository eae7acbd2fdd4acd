// The app's side of /api/v1, published as tallyhouse/client. It imports nothing.

export interface Plan {
  id: string | null;
  name: string;
  currency: string;
  baseFee: string;
  interval: "thirty_days" | "annual" | "monthly";
  features: string[];
}

export interface Merchant {
  domain: string;
  status: "active" | "trial" | "scheduled" | "no_plan" | "frozen" | "cancelled" | "uninstalled";
  hasActivePayment: boolean;
  plan: Plan | null;
  trial: { active: boolean; endsAt: string | null; daysLeft: number };
  usage: {
    cap: string | null;
    balanceUsed: string | null;
    meters: { meter: string; used: number; limit: number; overage: number }[];
  };
  entitlements: { features: string[]; limits: Record<string, number> };
  addOns: { id: string; addOn: string; quantity: number; status: string; expiresAt: string | null }[];
}

export interface Install {
  /** For a store that is not on Shopify, the first time. */
  platform?: "shopify" | "woocommerce" | "bigcommerce" | "other";
  name?: string;
  email?: string;
  shopId?: string;
  accessToken?: string;
  accessTokenExpiresAt?: Date | string;
}

export interface Extras {
  bundles?: { bundle: string; items?: { addOn: string; quantity?: number }[] }[];
  addOns?: { addOn: string; quantity?: number }[];
}

export interface Resolution {
  valid: boolean;
  violations: { code: string; subject: string; message: string }[];
  currency: string;
  lines: { addOn: string; name: string; quantity: number; recurs: boolean; listed: string; amount: string }[];
  price: { recurring: string; once: string };
  entitlements: { features: string[]; limits: Record<string, number> };
  fingerprint: string;
}

export interface PlanRequest {
  /** A plan's id or exact name. */
  plan: string;
  discountCode?: string;
  extras?: Extras & { fingerprint?: string };
  test?: boolean;
  key?: string;
}

export interface Requested {
  status: "pending" | "already_active" | "closed";
  confirmationUrl: string | null;
}

export interface GateAnswer {
  allowed: boolean;
  reason:
    | "within_limit"
    | "overage"
    | "trial_limit"
    | "trial_ended"
    | "no_plan"
    | "cancelled"
    | "frozen"
    | "uninstalled"
    | "not_in_plan";
  used: number;
  limit: number;
  overage: number;
}

export interface UsageEvent {
  key: string;
  merchant: string;
  meter: string;
  quantity: number;
  occurredAt: Date | string;
}

export interface Customer {
  id?: string;
  email?: string;
}

/** Amounts are decimals such as "100.00", in the shop's currency. */
export interface Order {
  id: string;
  name?: string;
  customer?: Customer;
  placedAt: Date | string;
  updatedAt?: Date | string;
  currency: string;
  subtotal?: string;
  total?: string;
  tax?: string;
  taxesIncluded?: boolean;
  refundedTotal?: string;
  refundedGoods?: string;
  status: "paid" | "unpaid" | "partially_refunded" | "refunded" | "cancelled";
  test?: boolean;
  referred?: boolean;
}

export interface BatchResult<Name extends "key" | "id"> {
  accepted: number;
  duplicates: number;
  rejected: (Record<Name, string | null> & { code: string; message: string })[];
}

/** `code` is the API's, or `payment_required`, `feature_required` or `unreachable`. */
export class TallyhouseError extends Error {
  override readonly name = "TallyhouseError";

  constructor(
    readonly code: string,
    message: string,
    readonly status: number,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export interface Options {
  url: string;
  apiKey: string;
  timeoutMs?: number;
}

const MAX_BATCH = 1000;
const of = (domain: string, path = ""): string => `merchants/${encodeURIComponent(domain)}${path}`;

/** It never repeats a call by itself. Any call with a key is safe to repeat. */
export class Tallyhouse {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  register(domain: string, install: Install = {}): Promise<Merchant> {
    return this.#call("PUT", of(domain), install);
  }

  check(domain: string): Promise<Merchant> {
    return this.#call("GET", of(domain));
  }

  /** Throws unless the merchant has a plan or a trial, and the feature if one is named. */
  async require(domain: string, { feature }: { feature?: string } = {}): Promise<Merchant> {
    const merchant = await this.check(domain);
    if (!merchant.hasActivePayment && merchant.status !== "trial")
      throw new TallyhouseError("payment_required", `${domain} has no plan in force.`, 402);
    if (feature && !merchant.entitlements.features.includes(feature))
      throw new TallyhouseError("feature_required", `The plan of ${domain} lacks ${feature}.`, 402);
    return merchant;
  }

  request(domain: string, request: PlanRequest): Promise<Requested> {
    return this.#call("POST", of(domain, "/subscription"), request);
  }

  resolve(extras: Extras & { merchant?: string; plan?: string }): Promise<Resolution> {
    return this.#call("POST", "bundles/resolve", extras);
  }

  cancel(
    domain: string,
    options: { prorate?: boolean; reason?: string; key?: string } = {},
  ): Promise<Merchant> {
    return this.#call("POST", of(domain, "/subscription/cancel"), options);
  }

  gate(domain: string, units: { key: string; meter: string; quantity?: number }): Promise<GateAnswer> {
    return this.#call("POST", of(domain, "/gate"), units);
  }

  release(domain: string, key: string): Promise<{ released: boolean }> {
    return this.#call("POST", of(domain, "/gate/release"), { key });
  }

  usage(events: readonly UsageEvent[]): Promise<BatchResult<"key">> {
    return this.#inBatches("usage", "events", events);
  }

  orders(domain: string, orders: readonly Order[]): Promise<BatchResult<"id">> {
    return this.#inBatches(of(domain, "/orders"), "orders", orders);
  }

  async referral(domain: string, customer: Customer, referredAt: Date | string): Promise<void> {
    await this.#call("POST", of(domain, "/referrals"), { customer, referredAt });
  }

  async #inBatches<Name extends "key" | "id">(
    path: string,
    field: string,
    items: readonly object[],
  ): Promise<BatchResult<Name>> {
    const all: BatchResult<Name> = { accepted: 0, duplicates: 0, rejected: [] };
    for (let from = 0; from < items.length; from += MAX_BATCH) {
      const batch = await this.#call<BatchResult<Name>>("POST", path, {
        [field]: items.slice(from, from + MAX_BATCH),
      });
      all.accepted += batch.accepted;
      all.duplicates += batch.duplicates;
      all.rejected.push(...batch.rejected);
    }
    return all;
  }

  async #call<Answer>(method: string, path: string, body?: object): Promise<Answer> {
    const { url, apiKey, timeoutMs = 60_000 } = this.#options;
    const response = await fetch(new URL(`/api/v1/${path}`, url), {
      method,
      headers: { Authorization: `Bearer ${apiKey}`, "Content-Type": "application/json" },
      body: body && JSON.stringify(body),
      signal: AbortSignal.timeout(timeoutMs),
    }).catch((cause: unknown) => {
      throw new TallyhouseError("unreachable", "Tallyhouse did not answer.", 0, { cause });
    });
    const answer = (await response.json().catch(() => null)) as {
      error?: { code: string; message: string };
    } | null;
    if (response.ok && answer) return answer as Answer;
    const { code = "unreachable", message = `Answered with status ${response.status}.` } =
      answer?.error ?? {};
    throw new TallyhouseError(code, message, response.status);
  }
}
