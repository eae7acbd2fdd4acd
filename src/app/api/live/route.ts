/** For a liveness probe, which must not restart a web server because its database is away. */
export function GET(_request: Request): Response {
  return Response.json({ status: "alive" });
}

export const dynamic = "force-dynamic";
