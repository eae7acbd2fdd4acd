import type { Action } from "./merchant";
import { type Shop, UserError } from "./state";

/** Plays the merchant over HTTP. Without an action it only reads the shop. */
export async function control(
  sandbox: { url: string; clientSecret: string },
  domain: string,
  action?: Action,
): Promise<Shop> {
  const response = await fetch(`${sandbox.url}/shops/${domain}/control`, {
    method: action ? "POST" : "GET",
    headers: { Authorization: `Bearer ${sandbox.clientSecret}` },
    body: action && JSON.stringify(action),
  });
  const body = await response.json();
  if (!response.ok) throw response.status === 409 ? new UserError(body.error) : new Error(body.error);
  return body;
}
