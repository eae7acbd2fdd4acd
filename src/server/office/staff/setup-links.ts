import { orNotFound, Refusal } from "@/domain/errors";
import { addDays } from "@/domain/time";
import { audit } from "@/server/platform/audit-log";
import { actorFor, type Context, type Services } from "@/server/platform/context";
import { randomToken, sha256 } from "@/server/platform/keys";
import { setPassword } from "./set-password";

const LINK_LASTS_DAYS = 3;

/** Creates a single-use link with which a person chooses their password. It replaces any earlier link. */
export async function createSetupLink(ctx: Context, id: string): Promise<{ url: string; expiresAt: Date }> {
  const token = randomToken();
  const expiresAt = addDays(ctx.clock.now(), LINK_LASTS_DAYS);
  await ctx.db.$transaction(async (tx) => {
    const [staff] = await tx.staff.updateManyAndReturn({
      where: { id, active: true },
      data: { setupTokenHash: sha256(token), setupExpiresAt: expiresAt },
    });
    const { email } = orNotFound(staff, "active account");
    await audit(tx, ctx, {
      kind: "staff.link_made",
      summary: `Made a password link for ${email}`,
      subjectId: id,
    });
  });
  // The token goes in the URL's fragment, which browsers do not send, so it reaches no server log.
  return { url: `${ctx.config.url}/set-password#${token}`, expiresAt };
}

export async function redeemSetupLink(
  services: Services,
  { token, password }: { token: string; password: string },
): Promise<{ email: string }> {
  const holder = { setupTokenHash: sha256(token), setupExpiresAt: { gt: services.clock.now() } };
  const staff = await services.db.staff.findFirst({ where: holder });
  if (!staff || !(await setPassword({ ...services, actor: actorFor(staff) }, holder, password))) {
    throw new Refusal("invalid", "This link has expired or has been used. Ask an admin for a new one.");
  }
  return { email: staff.email };
}
