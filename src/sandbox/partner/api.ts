import { takeFault, withFault, withUserErrors } from "@/sandbox/faults";
import type { Reply } from "@/sandbox/reply";
import { json } from "@/sandbox/reply";
import { graphqlRequest, runGraphql } from "@/sandbox/run-graphql";
import type { Shop } from "@/sandbox/state";
import type { Store } from "@/sandbox/store";
import { partnerMutations } from "./mutations";
import { pricingQueryRoot } from "./pricing-queries";
import { partnerQueryRoot } from "./queries";
import { PARTNER_SCHEMA } from "./schema";

const REQUESTS_PER_WINDOW = 4;

export interface PartnerOptions {
  token: string;
  /** The length of the window in which four requests are allowed. At Shopify it is one second. */
  windowMs: number;
}

export class PartnerApi {
  private recent: number[] = [];

  constructor(
    private readonly store: Store,
    private readonly options: PartnerOptions,
    private readonly clientId: string,
  ) {}

  answer(token: unknown, body: string, now: number): Reply {
    const { store } = this;
    const { organization } = store;
    if (token !== this.options.token) return json(401, { errors: [{ message: "Invalid access token" }] });
    if (!this.admit()) {
      organization.throttled++;
      return json(429, { errors: [{ message: "Too many requests" }] });
    }
    const request = graphqlRequest.parse(JSON.parse(body));
    const named = this.shopNamedIn(request.variables ?? {});
    const shops = named ? [named] : [...store.shops.values()];
    for (const shop of shops) store.advance(shop, now);
    const fault = takeFault(named ?? organization, request.query);
    try {
      return withFault(fault, () => {
        const scope = { organization, shops, now, clientId: this.clientId };
        const mutations = withUserErrors(
          partnerMutations(scope, store.shops.values()),
          fault === "refused",
          null,
        );
        return json(
          200,
          runGraphql(PARTNER_SCHEMA, request, {
            ...partnerQueryRoot(scope),
            ...pricingQueryRoot(scope),
            ...mutations,
          }),
        );
      });
    } finally {
      if (named) store.save(named);
    }
  }

  private admit(): boolean {
    const realNow = performance.now();
    this.recent = this.recent.filter((time) => realNow - time < this.options.windowMs);
    return this.recent.length < REQUESTS_PER_WINDOW && this.recent.push(realNow) > 0;
  }

  /** Returns the shop that a call's variables name, so that the shop's faults apply to the call. */
  private shopNamedIn({ shopId, myshopifyDomain }: Record<string, unknown>): Shop | undefined {
    if (typeof myshopifyDomain === "string") return this.store.shops.get(myshopifyDomain);
    return typeof shopId === "string" ? this.store.shopById(shopId.replace(/.*\//, "")) : undefined;
  }
}
