import { z } from "zod";
import type { Admin } from "./client";

export const SCOPES_QUERY = {
  text: "query Scopes { currentAppInstallation { accessScopes { handle } } }",
  data: z.object({
    currentAppInstallation: z.object({ accessScopes: z.array(z.object({ handle: z.string() })) }),
  }),
};

export async function readScopes(admin: Admin): Promise<string[]> {
  return (await admin.request(SCOPES_QUERY)).currentAppInstallation.accessScopes.map(({ handle }) => handle);
}
