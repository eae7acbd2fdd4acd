import type { NextAuthOptions, Profile } from "next-auth";
import credentials from "next-auth/providers/credentials";
import type { OAuthConfig } from "next-auth/providers/oauth";
import {
  checkPassword,
  checkSingleSignOn,
  endSession,
  SESSION_MS,
  startSession,
} from "@/server/office/staff";
import type { Config } from "@/server/platform/config";
import type { Services } from "@/server/platform/context";
import { keyedHash } from "@/server/platform/keys";
import { log } from "@/server/platform/log";
import { CLIENT_ADDRESS_HEADER } from "./request-headers";

export function sessionCookie({ config, keys }: Services): { name: string; secret: string; secure: boolean } {
  const secure = config.url.startsWith("https:");
  // Browsers share cookies between the ports of a host, so each installation uses its own cookie name.
  const name = `${secure ? "__Host-" : ""}tallyhouse-${keyedHash(keys.sessions, "cookie name").slice(0, 6)}`;
  return { name, secure, secret: keys.sessions.toString("hex") };
}

function singleSignOn({
  issuer,
  clientId,
  clientSecret,
  name,
}: NonNullable<Config["oidc"]>): OAuthConfig<Profile> {
  return {
    id: "sso",
    type: "oauth",
    name,
    clientId,
    clientSecret,
    wellKnown: `${issuer}/.well-known/openid-configuration`,
    authorization: { params: { scope: "openid email profile" } },
    idToken: true,
    checks: ["pkce", "state", "nonce"],
    // Some providers leave the e-mail address out of the ID token, so it is fetched from userinfo.
    userinfo: {
      async request({ client, tokens }) {
        const signed = tokens as Parameters<typeof client.userinfo>[0] & { claims(): Profile };
        const claims = signed.claims();
        return "email_verified" in claims ? claims : client.userinfo(signed);
      },
    },
    profile: (claims) => ({ id: claims.sub ?? "" }),
  };
}

export function nextAuthOptions(services: Services): NextAuthOptions {
  const { name, secret, secure } = sessionCookie(services);
  const password = credentials({
    id: "password",
    credentials: { email: {}, password: {}, code: {} },
    async authorize(typed, { headers }) {
      const attempt = {
        email: String(typed?.email),
        password: String(typed?.password),
        code: String(typed?.code ?? ""),
        address: headers?.[CLIENT_ADDRESS_HEADER],
      };
      const outcome = await checkPassword(services, attempt).catch((err: unknown) => {
        // Hide the error's message, which next-auth would otherwise put in the address bar.
        log.error({ err }, "Could not check a password");
        return { refused: "unavailable" };
      });
      if ("refused" in outcome) throw new Error(outcome.refused);
      return { id: outcome.staffId };
    },
  });

  return {
    secret,
    providers: [password, ...(services.config.oidc ? [singleSignOn(services.config.oidc)] : [])],
    session: { strategy: "jwt", maxAge: SESSION_MS / 1000 },
    cookies: { sessionToken: { name, options: { httpOnly: true, sameSite: "lax", path: "/", secure } } },
    pages: { signIn: "/sign-in", error: "/sign-in" },
    callbacks: {
      async signIn({ account, profile }) {
        if (account?.type !== "oauth") return true;
        const outcome = await checkSingleSignOn(services, profile ?? {});
        return "refused" in outcome ? `/sign-in?error=${outcome.refused}` : true;
      },
      async jwt({ token, user, account, profile }) {
        if (!account) return token;
        const outcome =
          account.type === "oauth" ? await checkSingleSignOn(services, profile ?? {}) : { staffId: user.id };
        return "staffId" in outcome
          ? { sub: await startSession(services, outcome.staffId, account.type !== "oauth") }
          : {};
      },
    },
    events: {
      async signOut({ token }) {
        if (token?.sub) await endSession(services, token.sub);
      },
    },
    logger: {
      error: (code, detail) =>
        log.warn({ err: "error" in detail ? detail.error : detail, code }, "A sign-in failed"),
    },
  };
}
