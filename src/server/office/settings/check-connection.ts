// The connection check on the Settings page. It makes a real call where it can, and says what to fix.

import { CONNECTION_STATES } from "@/domain/connection";
import { plural } from "@/domain/text";
import { addDays, formatAge } from "@/domain/time";
import { askAppForToken } from "@/server/accounts/connections";
import { adminFor, PARTNER_API_NOT_SET_UP, partnerFor } from "@/server/gateway/clients";
import { APP_EVENTS_FALLBACK_NOTICE } from "@/server/office/reconciliation";
import type { Services } from "@/server/platform/context";
import type { Merchant } from "@/server/platform/generated/client";
import { ADMIN_API_VERSION } from "@/shopify/admin/client";
import { readBilling } from "@/shopify/admin/queries";
import { ShopifyFault } from "@/shopify/errors";
import { readApp } from "@/shopify/partner/app";
import { PARTNER_API_VERSION } from "@/shopify/partner/client";
import { readTransactions } from "@/shopify/partner/transactions";

export interface ConnectionCheck {
  name: string;
  result: "ok" | "untried" | "fix";
  detail: string;
}

type CheckOutcome = Omit<ConnectionCheck, "name">;

const ok = (detail: string): CheckOutcome => ({ result: "ok", detail });
const untried = (detail: string): CheckOutcome => ({ result: "untried", detail });
const needsFix = (detail: string): CheckOutcome => ({ result: "fix", detail });

const NO_SHOP = untried(
  "No shop to try it on. Have the app register one with PUT /api/v1/merchants/{domain}.",
);

function checkAddress({ config: { url, mode } }: Services): CheckOutcome {
  if (mode === "demo" || url.startsWith("https:")) return ok(`Merchants return to ${url} after approving.`);
  return needsFix(
    `Shopify and merchants cannot reach ${url}. Set TALLYHOUSE_URL to the public https address.`,
  );
}

async function checkApiKeys({ db, clock }: Services): Promise<CheckOutcome> {
  const { _count, _max } = await db.apiKey.aggregate({
    where: { revokedAt: null },
    _count: true,
    _max: { lastUsedAt: true },
  });
  if (_count === 0)
    return needsFix("The app cannot call Tallyhouse without an API key. Create an API key below.");
  return _max.lastUsedAt
    ? ok(`The app last called ${formatAge(_max.lastUsedAt, clock.now())}.`)
    : untried("No key has been used yet. Give one to the app.");
}

async function checkTokenUrl(services: Services, shop: Merchant | undefined): Promise<CheckOutcome> {
  if (!services.shopify.tokenUrl)
    return untried(
      "Not set, so the app must push each new token. Set TALLYHOUSE_TOKEN_URL and TALLYHOUSE_SIGNING_SECRET to have them fetched.",
    );
  if (!shop) return NO_SHOP;
  await askAppForToken(services, shop);
  return ok(`It gave a token for ${shop.domain}.`);
}

async function checkAdminApi(services: Services, shop: Merchant | undefined): Promise<CheckOutcome> {
  if (!shop) return NO_SHOP;
  const { clientId, scopes } = await readBilling(await adminFor(services, shop.id));
  if (clientId !== services.shopify.clientId)
    return needsFix(`The token of ${shop.domain} belongs to the app ${clientId}. Correct SHOPIFY_CLIENT_ID.`);
  if (!scopes.includes("read_orders") && !scopes.includes("write_orders"))
    return needsFix(
      "Billing works, but order and refund webhooks need the read_orders scope. Add it to the app.",
    );
  return ok(`Version ${ADMIN_API_VERSION} answers for ${shop.domain}, with access to orders.`);
}

async function checkPartnerApi(services: Services): Promise<CheckOutcome> {
  if (!services.shopify.partner)
    return untried(`${PARTNER_API_NOT_SET_UP} Credits, refunds and payments need it.`);
  try {
    const partner = partnerFor(services);
    const app = await readApp(partner);
    if (app?.apiKey !== services.shopify.clientId)
      return needsFix("SHOPIFY_APP_ID is not the number of the app with SHOPIFY_CLIENT_ID.");
    await readTransactions(partner, { createdAtMin: services.clock.now() });
    const { hasEventsQuery } = await services.db.installation.findFirstOrThrow();
    return ok(
      `Version ${PARTNER_API_VERSION} answers for ${app.name}, with access to transactions.${hasEventsQuery === false ? ` ${APP_EVENTS_FALLBACK_NOTICE}` : ""}`,
    );
  } catch (error) {
    if (error instanceof ShopifyFault)
      return needsFix(`${error.message} The client needs the permissions View financials and Manage apps.`);
    throw error;
  }
}

async function checkWebhooks({ db, clock, config }: Services): Promise<CheckOutcome> {
  const now = clock.now();
  const { lastBadSignatureAt: bad } = await db.installation.findFirstOrThrow({
    select: { lastBadSignatureAt: true },
  });
  const last = (await db.webhook.aggregate({ _max: { receivedAt: true } }))._max.receivedAt;
  const dead = await db.webhook.count({ where: { status: "dead" } });
  if (bad && (!last || bad > last))
    return needsFix(
      `The latest delivery, ${formatAge(bad, now)}, had a wrong signature. Check SHOPIFY_CLIENT_SECRET.`,
    );
  if (!last || last < addDays(now, -7))
    return untried(
      `None has come in the last week. Point the app's webhooks at ${config.url}/api/webhooks/shopify.`,
    );
  return dead > 0
    ? needsFix(`${plural(dead, "webhook")} could not be processed. Replay or discard them under Webhooks.`)
    : ok(`The latest came ${formatAge(last, now)}.`);
}

async function checkWorker({ db }: Services): Promise<CheckOutcome> {
  // The job queue runs on real time, even when the demo's clock has been moved.
  const [{ isAlive }] = await db.$queryRaw<[{ isAlive: boolean }]>`
    SELECT EXISTS (SELECT FROM graphile_worker._private_known_crontabs WHERE coalesce(last_execution, known_since) > now() - interval '3 minutes') AS "isAlive"`;
  return isAlive
    ? ok("It is running.")
    : needsFix(
        "No worker has run in the last 3 minutes, so webhooks and renewals are waiting. Start `tallyhouse worker`.",
      );
}

async function checkTokens({ db }: Services): Promise<CheckOutcome> {
  const broken = await db.install.count({ where: { state: { in: ["no_token", "unauthorized"] } } });
  return broken > 0
    ? needsFix(`${plural(broken, "shop")} cannot be reached without a working token. Home lists them.`)
    : ok("No shop is waiting for a token.");
}

export async function checkConnection(services: Services): Promise<ConnectionCheck[]> {
  // Test with the shop that is most likely to work, so that one shop's problem is not mistaken for a problem
  // with the installation.
  const [likeliest] = await services.db.install.findMany({
    where: { state: { not: "uninstalled" } },
    orderBy: [{ syncedAt: { sort: "desc", nulls: "last" } }, { confirmedAt: "desc" }],
    include: { merchant: true },
    take: 1,
  });
  const shop = likeliest?.merchant;
  const checks: Record<string, () => CheckOutcome | Promise<CheckOutcome>> = {
    "Public address": () => checkAddress(services),
    "App API": () => checkApiKeys(services),
    "Token URL": () => checkTokenUrl(services, shop),
    "Admin API": () => checkAdminApi(services, shop),
    "Partner API": () => checkPartnerApi(services),
    "Shops' tokens": () => checkTokens(services),
    Webhooks: () => checkWebhooks(services),
    "Job worker": () => checkWorker(services),
  };
  const run = async ([name, check]: [
    string,
    () => CheckOutcome | Promise<CheckOutcome>,
  ]): Promise<ConnectionCheck> => {
    try {
      return { name, ...(await check()) };
    } catch (error) {
      if (!(error instanceof ShopifyFault)) throw error;
      return {
        name,
        ...needsFix(`${shop?.domain}: ${error.message} ${CONNECTION_STATES[error.state].advice}`),
      };
    }
  };
  return Promise.all(Object.entries(checks).map(run));
}
