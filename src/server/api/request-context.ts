import { cookies, headers } from "next/headers";
import { redirect } from "next/navigation";
import { decode } from "next-auth/jwt";
import { staffOfSession } from "@/server/office/staff";
import type { SignedInStaff } from "@/server/platform/context";
import type { RequestContext } from "@/server/platform/trpc";
import { sessionCookie } from "./next-auth-options";
import { PATH_HEADER } from "./request-headers";
import { webServices } from "./web-services";

/** The services, and whoever the current request's cookie says is signed in. */
export async function requestContext(): Promise<RequestContext> {
  const jar = await cookies();
  const services = await webServices();
  const { name, secret } = sessionCookie(services);
  const token = await decode({ token: jar.get(name)?.value, secret }).catch(() => null);
  return { ...services, staff: token?.sub ? await staffOfSession(services, token.sub) : null };
}

/** For pages: anyone who is not signed in goes to the sign-in, and comes back here afterwards. */
export async function requireStaff(): Promise<RequestContext & { staff: SignedInStaff }> {
  const { staff, ...services } = await requestContext();
  if (staff) return { ...services, staff };
  const path = (await headers()).get(PATH_HEADER) ?? "/";
  redirect(path === "/" ? "/sign-in" : `/sign-in?next=${encodeURIComponent(path)}`);
}
