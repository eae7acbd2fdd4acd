import type { NextRequest } from "next/server";
import NextAuth from "next-auth";
import { nextAuthOptions } from "@/server/api/next-auth-options";
import { webServices } from "@/server/api/web-services";

async function handle(
  request: NextRequest,
  route: { params: Promise<{ nextauth: string[] }> },
): Promise<Response> {
  return NextAuth(request, route, nextAuthOptions(await webServices()));
}

export { handle as GET, handle as POST };
