import { webServices } from "@/server/api/web-services";

export async function GET(): Promise<Response> {
  try {
    const { db } = await webServices();
    await db.$queryRaw`SELECT 1`;
    return Response.json({ status: "ok" });
  } catch {
    return Response.json({ status: "database unreachable" }, { status: 503 });
  }
}
