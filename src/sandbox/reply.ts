export type Reply =
  { status: number; headers: Record<string, string>; body: string } | "hang up" | "stay silent";

export function json(status: number, body: unknown): Reply {
  return { status, headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
}

export function redirect(location: string): Reply {
  return { status: 303, headers: { Location: location }, body: "" };
}
