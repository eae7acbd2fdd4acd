import { z } from "zod";
import type { ShopifyCreditSnapshot } from "@/domain/credits/lifecycle";
import { allPages, connection, PAGE_INFO } from "@/shopify/pages";
import type { Admin } from "./client";

export const CREDITS_QUERY = {
  text: `query Credits($after: String) {
    currentAppInstallation { credits(first: 100, after: $after) { nodes { id description } ${PAGE_INFO} } }
  }`,
  data: z.object({
    currentAppInstallation: z.object({
      credits: connection(z.object({ id: z.string(), description: z.string() })),
    }),
  }),
};

/**
 * Lists a shop's app credits. All are returned as pending, because the Admin API gives no status for a
 * credit.
 */
export async function readCredits(admin: Admin): Promise<ShopifyCreditSnapshot[]> {
  const page = async (after?: string) =>
    (await admin.request(CREDITS_QUERY, { after })).currentAppInstallation.credits;
  const credits = await allPages(await page(), page);
  return credits.map(({ id, description }) => ({ shopifyId: id, description, status: "pending" }));
}
