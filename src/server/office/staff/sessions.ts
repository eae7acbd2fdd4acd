import { HOUR_MS } from "@/domain/time";
import type { Services, SignedInStaff } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { requiresSecondFactor } from "./totp";

export const SESSION_MS = 12 * HOUR_MS;

export async function startSession(
  { db, clock }: Services,
  staffId: string,
  isByPassword = true,
): Promise<string> {
  const now = clock.now();
  const [session] = await db.$transaction([
    db.session.create({ data: { staffId, isByPassword, expiresAt: new Date(now.getTime() + SESSION_MS) } }),
    db.staff.update({ where: { id: staffId }, data: { lastSignInAt: now } }),
  ]);
  return session.id;
}

/**
 * Returns the member of staff who owns a session, or null if the session is no longer valid. The cookie holds
 * only the session's id, so the account and its role are loaded on every request.
 */
export async function staffOfSession(
  { db, clock }: Services,
  sessionId: string,
): Promise<SignedInStaff | null> {
  const session = await db.session.findUnique({
    where: { id: sessionId, expiresAt: { gt: clock.now() }, staff: { active: true } },
    include: { staff: true },
  });
  if (!session) return null;
  const { id, name, email, role, totpStep } = session.staff;
  const hasSecondFactor = totpStep !== null;
  const mustAddSecondFactor = session.isByPassword && !hasSecondFactor && (await requiresSecondFactor(db));
  return { id, name, email, role, sessionId, hasSecondFactor, mustAddSecondFactor };
}

export async function endSession({ db }: Services, sessionId: string): Promise<void> {
  await db.session.deleteMany({ where: { id: sessionId } });
}

/** Lengthens every session, so that moving the demo's clock forward signs nobody out. */
export async function extendAllSessions(tx: Tx, days: number): Promise<void> {
  await tx.$executeRaw`UPDATE "Session" SET "expiresAt" = "expiresAt" + make_interval(days => ${days}::int)`;
}
