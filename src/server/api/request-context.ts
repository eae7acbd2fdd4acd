import { cookies } from "next/headers";
import { decode } from "next-auth/jwt";
import { staffOfSession } from "@/server/platform/auth/sessions";
import type { RequestContext } from "@/server/platform/trpc";
import { sessionCookie } from "./next-auth-options";
import { webServices } from "./web-services";

/** The services, and whoever the current request's cookie says is signed in. */
export async function requestContext(): Promise<RequestContext> {
  const jar = await cookies();
  const services = await webServices();
  const { name, secret } = sessionCookie(services);
  const token = await decode({ token: jar.get(name)?.value, secret }).catch(() => null);
  return { ...services, staff: token?.sub ? await staffOfSession(services, token.sub) : null };
}
