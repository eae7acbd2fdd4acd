/** The liveness probe. It skips the database, so that a database outage does not get the web server restarted. */
export function GET(_request: Request): Response {
  return Response.json({ status: "alive" });
}

export const dynamic = "force-dynamic";
