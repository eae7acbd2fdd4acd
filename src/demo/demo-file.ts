import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { ROLES } from "@/domain/permissions";
import { createApiKey, findApiKey } from "@/server/office/settings";
import { setPassword, verifyPassword } from "@/server/office/staff";
import { readConfig } from "@/server/platform/config";
import { type Services, SYSTEM_ACTOR } from "@/server/platform/context";
import { randomToken } from "@/server/platform/keys";
import { readPrivateJson, writePrivateJson } from "@/server/platform/private-json";
import { shopifyAccess } from "@/server/platform/shopify-access";
import { demoEmail } from "./seed-demo";

const demoFileSchema = z.object({
  url: z.string(),
  logins: z.array(z.object({ role: z.enum(ROLES), email: z.string(), password: z.string() })),
  apiKey: z.string(),
  webhookSecret: z.string(),
  sandboxUrl: z.string(),
});

type DemoFile = z.infer<typeof demoFileSchema>;

/** Returns the demo's logins. A password that no longer works is replaced, because the logins are printed. */
async function workingLogins(services: Services, known: DemoFile["logins"]): Promise<DemoFile["logins"]> {
  const accounts = await services.db.staff.findMany({
    where: { email: { in: ROLES.map(demoEmail) }, active: true },
    orderBy: { role: "desc" },
  });
  const logins = accounts.map(async ({ id, role, email, passwordHash }) => {
    const kept = known.find((login) => login.email === email)?.password;
    if (kept && (await verifyPassword(kept, passwordHash))) return { role, email, password: kept };
    const password = randomToken(12);
    await setPassword({ ...services, actor: SYSTEM_ACTOR }, { id }, password);
    return { role, email, password };
  });
  return Promise.all(logins);
}

async function workingApiKey(services: Services, known = ""): Promise<string> {
  return (await findApiKey(services, known))
    ? known
    : (await createApiKey({ ...services, actor: SYSTEM_ACTOR }, "Demo app")).key;
}

/** Writes demo.json, which tells people and scripts how to get into the demo. */
export async function writeDemoFile(services: Services): Promise<DemoFile> {
  const { dataDir, url, sandboxUrl = "" } = services.config;
  const path = join(dataDir, "demo.json");
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  const known = await readPrivateJson(path, demoFileSchema).catch(() => undefined);
  const file = {
    url,
    logins: await workingLogins(services, known?.logins ?? []),
    apiKey: await workingApiKey(services, known?.apiKey),
    webhookSecret: services.shopify.clientSecret,
    sandboxUrl,
  };
  await writePrivateJson(path, file);
  return file;
}

/** Points the services at the running demo's sandbox, for a command that runs beside the demo. */
export async function withRunningSandbox<Given extends Services>(given: Given): Promise<Given> {
  if (given.config.mode === "live" || given.config.sandboxUrl) return given;
  const file = await readPrivateJson(join(given.config.dataDir, "demo.json"), demoFileSchema).catch(
    () => undefined,
  );
  const config = {
    ...given.config,
    sandboxUrl: readConfig({ TALLYHOUSE_SANDBOX_URL: file?.sandboxUrl }).sandboxUrl,
  };
  return { ...given, config, shopify: shopifyAccess(config, given.keys) };
}
