import { isIP } from "node:net";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { z } from "zod";
import { Refusal } from "@/domain/errors";

const LOOPBACK = ["127.0.0.1", "localhost", "::1", "[::1]"];
export const LOG_LEVELS = ["debug", "info", "warn", "error", "silent"] as const;

const PORT_RULE = "must be a number from 1 to 65535";
const webAddress = z.url({ protocol: /^https?$/, error: "must be an http or https address", abort: true });

const secret = z.string().min(32, "must be at least 32 characters long").optional();
const number = z.string().regex(/^\d+$/, "must be a number").optional();
const safeAddress = webAddress
  .refine((url) => url.startsWith("https:") || LOOPBACK.includes(new URL(url).hostname), "must use https")
  .optional();

export const settingsSchema = z.object({
  PORT: z
    .string()
    .regex(/^\d+$/, PORT_RULE)
    .transform(Number)
    .pipe(z.number().min(1, PORT_RULE).max(65535, PORT_RULE))
    .default(3000),
  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, "must start with postgresql://")
    .optional(),
  TALLYHOUSE_DATA_DIR: z.string().default(join(homedir(), ".tallyhouse")),
  TALLYHOUSE_HOST: z
    .string()
    .refine((host) => host === "localhost" || isIP(host) > 0, "must be an IP address")
    .default("127.0.0.1"),
  TALLYHOUSE_URL: webAddress.refine((url) => new URL(url).pathname === "/", "must have no path").optional(),
  TALLYHOUSE_SECRET: secret,
  TALLYHOUSE_PREVIOUS_SECRET: secret,
  TALLYHOUSE_TOKEN_URL: safeAddress,
  TALLYHOUSE_SIGNING_SECRET: secret,
  TALLYHOUSE_METRICS_TOKEN: secret,
  TALLYHOUSE_ALLOW_PRIVATE_ADDRESSES: z.stringbool("must be true or false").optional(),
  TALLYHOUSE_APP_WEBHOOK_URL: safeAddress,
  TALLYHOUSE_SLACK_WEBHOOK_URL: safeAddress,
  TALLYHOUSE_PAYMENTS_SECRET: secret,
  TALLYHOUSE_PAYMENTS_URL: safeAddress,
  TALLYHOUSE_SMTP_URL: z
    .url({ protocol: /^smtps?$/, error: "must start with smtp:// or smtps://" })
    .optional(),
  TALLYHOUSE_MAIL_FROM: z.email("must be an e-mail address").optional(),
  TALLYHOUSE_API_RATE_LIMIT: z
    .string()
    .regex(/^[1-9]\d{0,8}$/, "must be a whole number above 0")
    .transform(Number)
    .default(60_000),
  TALLYHOUSE_SANDBOX_URL: z
    .string()
    .regex(/^http:\/\/127\.0\.0\.1:\d+$/, "must be http://127.0.0.1:PORT")
    .optional(),
  TALLYHOUSE_TRUST_PROXY: z.stringbool("must be true or false").default(false),
  TALLYHOUSE_LOG_LEVEL: z.enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(", ")}`).optional(),
  SHOPIFY_CLIENT_ID: z.string().optional(),
  SHOPIFY_CLIENT_SECRET: z.string().optional(),
  SHOPIFY_PARTNER_ID: number,
  SHOPIFY_PARTNER_TOKEN: z
    .string()
    .regex(/^[!-~]+$/, "must have no spaces")
    .optional(),
  SHOPIFY_APP_ID: number,
  OIDC_ISSUER: safeAddress,
  OIDC_CLIENT_ID: z.string().optional(),
  OIDC_CLIENT_SECRET: z.string().optional(),
  OIDC_NAME: z.string().default("single sign-on"),
});

type Settings = z.infer<typeof settingsSchema>;

export interface PartnerSettings {
  organizationId: string;
  appId: string;
  token: string;
}

export interface Config {
  mode: "demo" | "live";
  host: string;
  port: number;
  /** The URL at which people open Tallyhouse, without a trailing slash. */
  url: string;
  dataDir: string;
  databaseUrl: string | undefined;
  /**
   * The secrets that encrypt the root key and the access tokens. The current secret comes first, then any
   * secret that is being replaced. The demo has none.
   */
  secrets: string[];
  /** The app's Shopify credentials. They are set only in live mode. */
  shopify:
    | {
        clientId: string;
        clientSecret: string;
        tokenUrl: string | undefined;
        signingSecret: string;
        partner: PartnerSettings | undefined;
      }
    | undefined;
  /**
   * The sandbox's URL, which is set only in the demo. `tallyhouse start` passes it to its child processes.
   */
  sandboxUrl: string | undefined;
  appWebhook: { url: string; secret: string } | undefined;
  slackUrl: string | undefined;
  /** The payment provider's settings. The provider is polled for events if `url` is set. */
  payments: { secret: string; url: string | undefined } | undefined;
  mail: { url: string; from: string } | undefined;
  /** The number of API calls allowed a minute, counted separately for each API key and web process. */
  apiRateLimit: number;
  trustProxy: boolean;
  allowsPrivateAddresses: boolean;
  metricsToken: string | undefined;
  oidc: { issuer: string; clientId: string; clientSecret: string; name: string } | undefined;
}

function refuse(message: string): never {
  throw new Refusal("invalid", message);
}

/**
 * Returns settings that must be set together, or undefined if none of them is set. A partly set group is
 * refused, because it is a mistake and must not silently turn the feature off.
 */
function settingsGroup<Name extends keyof Settings>(
  settings: Settings,
  ...names: Name[]
): Record<Name, string> | undefined {
  const given = names.find((name) => settings[name] !== undefined);
  const missing = names.find((name) => settings[name] === undefined);
  if (given && missing) refuse(`${given} is set, so ${missing} must be too.`);
  return given && (settings as Record<Name, string>);
}

const OWN_SECRETS = [
  "TALLYHOUSE_SECRET",
  "TALLYHOUSE_SIGNING_SECRET",
  "TALLYHOUSE_METRICS_TOKEN",
  "TALLYHOUSE_PAYMENTS_SECRET",
] as const;

/**
 * Whether a secret is obviously not random: it has few distinct characters, a repeated part, a run such as
 * "12345678", or a placeholder word. Passing this check does not prove that a secret is random.
 */
const isWeak = (text: string): boolean =>
  new Set(text).size < 8 || /(.{8}).*\1|12345678|abcdefgh|change.?me|password|secret|example/i.test(text);

function checkLiveSettings(settings: Settings): void {
  if (!settings.TALLYHOUSE_SECRET) refuse("Live mode needs TALLYHOUSE_SECRET: 32 or more random characters.");
  const used = [settings.SHOPIFY_CLIENT_SECRET];
  for (const name of OWN_SECRETS) {
    const value = settings[name];
    if (!value) continue;
    if (isWeak(value)) refuse(`${name} is too easy to guess. Make one with: openssl rand -hex 32`);
    if (used.includes(value)) refuse(`${name} must differ from the other secrets.`);
    used.push(value);
  }
  if (!safeAddress.safeParse(settings.TALLYHOUSE_URL).success)
    refuse("TALLYHOUSE_URL must use https in live mode, or cookies would travel in the clear.");
}

/** Reads and validates the configuration from environment variables. An empty variable counts as unset. */
export function readConfig(env: Record<string, string | undefined> = process.env): Config {
  const parsed = settingsSchema.safeParse(
    Object.fromEntries(Object.entries(env).filter(([, value]) => value)),
  );
  if (!parsed.success)
    refuse(parsed.error.issues.map(({ path, message }) => `${String(path[0])} ${message}.`).join(" "));
  const settings = parsed.data;

  const shopify = settingsGroup(settings, "SHOPIFY_CLIENT_ID", "SHOPIFY_CLIENT_SECRET");
  const partner = settingsGroup(settings, "SHOPIFY_PARTNER_ID", "SHOPIFY_PARTNER_TOKEN", "SHOPIFY_APP_ID");
  if (partner) settingsGroup(settings, "SHOPIFY_PARTNER_ID", "SHOPIFY_CLIENT_ID");
  const oidc = settingsGroup(settings, "OIDC_ISSUER", "OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET");
  const mail = settingsGroup(settings, "TALLYHOUSE_SMTP_URL", "TALLYHOUSE_MAIL_FROM");
  const app = settings.TALLYHOUSE_APP_WEBHOOK_URL
    ? settingsGroup(settings, "TALLYHOUSE_APP_WEBHOOK_URL", "TALLYHOUSE_SIGNING_SECRET")
    : undefined;
  if (shopify) checkLiveSettings(settings);
  if (settings.TALLYHOUSE_PAYMENTS_URL)
    settingsGroup(settings, "TALLYHOUSE_PAYMENTS_URL", "TALLYHOUSE_PAYMENTS_SECRET");
  if (settings.TALLYHOUSE_TOKEN_URL)
    settingsGroup(settings, "TALLYHOUSE_TOKEN_URL", "TALLYHOUSE_SIGNING_SECRET");
  if (!shopify && !LOOPBACK.includes(settings.TALLYHOUSE_HOST)) {
    refuse("TALLYHOUSE_HOST must be a loopback address in the demo. Set the Shopify settings to run live.");
  }

  return {
    mode: shopify ? "live" : "demo",
    host: settings.TALLYHOUSE_HOST,
    port: settings.PORT,
    url: new URL(settings.TALLYHOUSE_URL ?? `http://localhost:${settings.PORT}`).origin,
    dataDir: resolve(settings.TALLYHOUSE_DATA_DIR),
    databaseUrl: settings.DATABASE_URL,
    secrets: shopify
      ? [settings.TALLYHOUSE_SECRET, settings.TALLYHOUSE_PREVIOUS_SECRET].flatMap((each) => each ?? [])
      : [],
    shopify: shopify && {
      clientId: shopify.SHOPIFY_CLIENT_ID,
      clientSecret: shopify.SHOPIFY_CLIENT_SECRET,
      tokenUrl: settings.TALLYHOUSE_TOKEN_URL,
      signingSecret: settings.TALLYHOUSE_SIGNING_SECRET ?? "",
      partner: partner && {
        organizationId: partner.SHOPIFY_PARTNER_ID,
        appId: partner.SHOPIFY_APP_ID,
        token: partner.SHOPIFY_PARTNER_TOKEN,
      },
    },
    sandboxUrl: shopify ? undefined : settings.TALLYHOUSE_SANDBOX_URL,
    appWebhook: app && { url: app.TALLYHOUSE_APP_WEBHOOK_URL, secret: app.TALLYHOUSE_SIGNING_SECRET },
    slackUrl: settings.TALLYHOUSE_SLACK_WEBHOOK_URL,
    payments: settings.TALLYHOUSE_PAYMENTS_SECRET
      ? { secret: settings.TALLYHOUSE_PAYMENTS_SECRET, url: settings.TALLYHOUSE_PAYMENTS_URL }
      : undefined,
    mail: mail && { url: mail.TALLYHOUSE_SMTP_URL, from: mail.TALLYHOUSE_MAIL_FROM },
    apiRateLimit: settings.TALLYHOUSE_API_RATE_LIMIT,
    trustProxy: settings.TALLYHOUSE_TRUST_PROXY,
    allowsPrivateAddresses: settings.TALLYHOUSE_ALLOW_PRIVATE_ADDRESSES ?? !shopify,
    metricsToken: settings.TALLYHOUSE_METRICS_TOKEN,
    oidc: oidc && {
      issuer: oidc.OIDC_ISSUER.replace(/\/$/, ""),
      clientId: oidc.OIDC_CLIENT_ID,
      clientSecret: oidc.OIDC_CLIENT_SECRET,
      name: settings.OIDC_NAME,
    },
  };
}
