import type { Services } from "@/server/platform/context";
import { keyedHash } from "@/server/platform/keys";

export interface Limit {
  name: string;
  attempts: number;
  windowMs: number;
}

// Hashed, because people type passwords into the e-mail field.
const keyOf = ({ keys }: Services, { name }: Limit, subject: string): string =>
  keyedHash(keys.sessions, `${name} ${subject}`);

/** Counts an attempt before it is judged, in one statement, so that guesses made at once cannot slip past. */
export async function takeAttempt(services: Services, limit: Limit, subject: string): Promise<boolean> {
  const now = services.clock.now();
  const [counted] = await services.db.$queryRaw<{ attempts: number }[]>`
    INSERT INTO "Throttle" AS t (key, attempts, "resetsAt")
    VALUES (${keyOf(services, limit, subject)}, 1, ${new Date(now.getTime() + limit.windowMs)})
    ON CONFLICT (key) DO UPDATE SET
      attempts = CASE WHEN t."resetsAt" <= ${now} THEN 1 ELSE t.attempts + 1 END,
      "resetsAt" = CASE WHEN t."resetsAt" <= ${now} THEN excluded."resetsAt" ELSE t."resetsAt" END
    RETURNING attempts`;
  return counted !== undefined && counted.attempts <= limit.attempts;
}

export async function returnAttempt(services: Services, limit: Limit, subject: string): Promise<void> {
  await services.db.throttle.updateMany({
    where: { key: keyOf(services, limit, subject) },
    data: { attempts: { decrement: 1 } },
  });
}

export async function clearAttempts(services: Services, limit: Limit, subject: string): Promise<void> {
  await services.db.throttle.deleteMany({ where: { key: keyOf(services, limit, subject) } });
}
