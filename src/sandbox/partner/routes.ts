import { z } from "zod";
import { problemPage } from "@/sandbox/pages";
import type { Reply } from "@/sandbox/reply";
import { json } from "@/sandbox/reply";
import { faultSchema, UserError } from "@/sandbox/state";
import type { Store } from "@/sandbox/store";
import type { PartnerApi } from "./api";
import { payoutsExport, storePage } from "./dashboard";
import { ORGANIZATION_ID } from "./state";

const ROOT = `/partners/${ORGANIZATION_ID}/`;

const organizationChange = z
  .object({
    otherEarnings: z.string().regex(/^-?\d{1,9}(\.\d+)?$/),
    hasEventsQuery: z.boolean(),
    usesAppPricing: z.boolean(),
    faults: z.array(faultSchema),
  })
  .partial();
export type OrganizationChange = z.input<typeof organizationChange>;

export interface PartnerCall {
  path: string;
  body: string;
  token: unknown;
  /** True if the request carries the secret that gives access to the sandbox's controls. */
  isTrusted: boolean;
  now: number;
}

/** Answers every request below /partners. */
export function answerPartner(
  store: Store,
  api: PartnerApi,
  { path, body, token, isTrusted, now }: PartnerCall,
): Reply {
  if (!path.startsWith(ROOT)) return json(401, { errors: [{ message: "Invalid organization" }] });
  const rest = path.slice(ROOT.length);
  if (/^api\/[\w-]+\/graphql\.json$/.test(rest)) return api.answer(token, body, now);
  if (rest === "control" && isTrusted) {
    Object.assign(store.organization, organizationChange.parse(JSON.parse(body || "{}")));
    store.saveOrganization();
    return json(200, store.organization);
  }
  if (rest === "payouts.csv") {
    for (const shop of store.shops.values()) store.advance(shop, now);
    return payoutsExport(store.shops.values(), now);
  }
  const shop = store.shopById(/^stores\/(\d+)$/.exec(rest)?.[1] ?? "");
  if (!shop) return problemPage(404, "There is no such store.");
  try {
    store.advance(shop, now);
    return storePage({ shop, now }, new URLSearchParams(body));
  } catch (error) {
    if (error instanceof UserError) return problemPage(409, error.message);
    throw error;
  } finally {
    store.save(shop);
  }
}
