import { cookies, headers } from "next/headers";
import { redirect } from "next/navigation";
import { decode } from "next-auth/jwt";
import { staffOfSession } from "@/server/office/staff";
import type { SignedInStaff } from "@/server/platform/context";
import type { RequestContext } from "@/server/platform/trpc";
import { sessionCookie } from "./next-auth-options";
import { PATH_HEADER } from "./request-headers";
import { webServices } from "./web-services";

/** Returns the services, and the member of staff whom the request's cookie signs in, if any. */
export async function requestContext(): Promise<RequestContext> {
  const jar = await cookies();
  const services = await webServices();
  const { name, secret } = sessionCookie(services);
  const token = await decode({ token: jar.get(name)?.value, secret }).catch(() => null);
  return { ...services, staff: token?.sub ? await staffOfSession(services, token.sub) : null };
}

/**
 * Returns the request's context for a page. A visitor who is not signed in is redirected to the sign-in page,
 * and returns to this page afterwards.
 */
export async function requireStaff(): Promise<RequestContext & { staff: SignedInStaff }> {
  const { staff, ...services } = await requestContext();
  if (staff) return { ...services, staff };
  const path = (await headers()).get(PATH_HEADER) ?? "/";
  redirect(path === "/" ? "/sign-in" : `/sign-in?next=${encodeURIComponent(path)}`);
}
