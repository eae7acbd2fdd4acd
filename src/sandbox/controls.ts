import type { Action } from "./merchant";
import type { OrganizationChange } from "./partner/routes";
import type { Organization } from "./partner/state";
import { ORGANIZATION_ID } from "./partner/state";
import type { ProviderAction } from "./provider";
import type { Shop } from "./state";
import { UserError } from "./state";

interface Reach {
  url: string;
  clientSecret: string;
}

async function call<State>(
  { url, clientSecret }: Reach,
  path: string,
  change: object | undefined,
): Promise<State> {
  const response = await fetch(`${url}/${path}/control`, {
    method: change ? "POST" : "GET",
    headers: { Authorization: `Bearer ${clientSecret}` },
    body: change && JSON.stringify(change),
  });
  const body = await response.json();
  if (!response.ok) throw response.status === 409 ? new UserError(body.error) : new Error(body.error);
  return body;
}

/** Acts as the merchant over HTTP, and returns the shop. Without an action it only reads the shop. */
export const control = (sandbox: Reach, domain: string, action?: Action): Promise<Shop> =>
  call(sandbox, `shops/${domain}`, action);

export const controlOrganization = (sandbox: Reach, change?: OrganizationChange): Promise<Organization> =>
  call(sandbox, `partners/${ORGANIZATION_ID}`, change);

export const controlProvider = (sandbox: Reach, action: ProviderAction): Promise<unknown> =>
  call(sandbox, "provider", action);
