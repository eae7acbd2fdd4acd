import { HOUR_MS } from "@/domain/time";
import type { Services, SignedInStaff } from "@/server/platform/context";

export const SESSION_MS = 12 * HOUR_MS;

export async function startSession({ db, clock }: Services, staffId: string): Promise<string> {
  const now = clock.now();
  const [session] = await db.$transaction([
    db.session.create({ data: { staffId, expiresAt: new Date(now.getTime() + SESSION_MS) } }),
    db.staff.update({ where: { id: staffId }, data: { lastSignInAt: now } }),
  ]);
  return session.id;
}

/** The cookie only names a session. Who that is, and their role, are read afresh for every request. */
export async function staffOfSession(
  { db, clock }: Services,
  sessionId: string,
): Promise<SignedInStaff | null> {
  const staff = await db.staff.findFirst({
    where: { active: true, sessions: { some: { id: sessionId, expiresAt: { gt: clock.now() } } } },
    select: { id: true, name: true, email: true, role: true },
  });
  return staff && { ...staff, sessionId };
}

export async function endSession({ db }: Services, sessionId: string): Promise<void> {
  await db.session.deleteMany({ where: { id: sessionId } });
}
