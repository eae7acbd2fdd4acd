import { Refusal } from "@/domain/errors";
import { shopDomainField } from "@/domain/merchants/merchant";
import type { Context } from "@/server/platform/context";
import { LONG_TRANSACTION } from "@/server/platform/db";
import { cellText, type FileSource, type RowCells, readDate, readWholeTable } from "@/server/platform/files";
import { type InstallRegistration, installSchema, registerInstall } from "./register-install";

// Each merchant holds a few locks until the import commits, and PostgreSQL has room for only some thousands.
const MAX_MERCHANTS = 1000;

const HEADERS = {
  domain: "myshopify domain, shop domain, domain, shop, store",
  name: "shop name, name, store name",
  email: "shop email, email",
  shopId: "shop id",
  accessToken: "access token, token",
  accessTokenExpiresAt: "access token expires at, token expires at, expires at, expires",
};

type Field = keyof typeof HEADERS;
const rowSchema = installSchema.extend({ domain: shopDomainField });

function readRegistration(cells: RowCells<Field>): InstallRegistration {
  const text = (field: Field) => cellText(cells.get(field)) || undefined;
  const expiry = cells.get("accessTokenExpiresAt");
  return cells.check(rowSchema, {
    accessTokenExpiresAt: expiry && readDate(expiry, cells.spelling).toISOString(),
    domain: cellText(cells.require("domain")),
    name: text("name"),
    email: text("email"),
    shopId: text("shopId"),
    accessToken: text("accessToken"),
  });
}

/**
 * Imports an existing app's merchants from a file, all or none. Each shop is then synced, which adopts its
 * subscriptions.
 */
export async function importInstalls(
  ctx: Context,
  source: FileSource,
): Promise<{ added: number; known: number }> {
  const registrations = await readWholeTable<Field, InstallRegistration>(source, {
    noun: "merchant",
    headers: HEADERS,
    needed: { fields: ["domain"], message: "The file needs a column Domain." },
    evidence: { dateOrder: ["accessTokenExpiresAt"], decimalMark: [] },
    limit: MAX_MERCHANTS,
    readRow: readRegistration,
    keyOf: ({ domain }) => domain,
  });
  return ctx.db.$transaction(async (tx) => {
    let added = 0;
    for (const registration of registrations.toSorted((a, b) => a.domain.localeCompare(b.domain))) {
      const { isNew } = await registerInstall(tx, ctx, registration, "existing").catch((error: unknown) => {
        throw error instanceof Refusal
          ? new Refusal(
              error.code,
              `${registration.domain}, shop id: ${error.message} No merchant was stored.`,
            )
          : error;
      });
      if (isNew) added++;
    }
    return { added, known: registrations.length - added };
  }, LONG_TRANSACTION);
}
