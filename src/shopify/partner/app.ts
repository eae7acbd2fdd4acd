import { z } from "zod";
import { partnersGid } from "@/shopify/ids";
import type { Partner } from "./client";

export const APP_QUERY = {
  text: "query App($id: ID!) { app(id: $id) { name apiKey } }",
  data: z.object({ app: z.object({ name: z.string(), apiKey: z.string() }).nullable() }),
};

/** Reads the app's name and API key. Null if the organization has no app with this id. */
export async function readApp(partner: Partner): Promise<{ name: string; apiKey: string } | null> {
  return (await partner.request(APP_QUERY, { id: partnersGid("App", partner.appId) })).app;
}
