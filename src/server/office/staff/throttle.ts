import type { Services } from "@/server/platform/context";
import { keyedHash } from "@/server/platform/keys";

export interface AttemptLimit {
  name: string;
  attempts: number;
  windowMs: number;
}

// The subject is hashed, because people sometimes type their password into the e-mail field.
const keyOf = ({ keys }: Services, { name }: AttemptLimit, subject: string): string =>
  keyedHash(keys.sessions, `${name} ${subject}`);

/**
 * Counts an attempt, and returns false if it is over the limit. The attempt is counted in one statement
 * before the password is checked, so that simultaneous guesses cannot exceed the limit.
 */
export async function countAttempt(
  services: Services,
  limit: AttemptLimit,
  subject: string,
): Promise<boolean> {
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

/** Takes back one counted attempt, which turned out not to be a wrong guess. */
export async function uncountAttempt(
  services: Services,
  limit: AttemptLimit,
  subject: string,
): Promise<void> {
  await services.db.throttle.updateMany({
    where: { key: keyOf(services, limit, subject) },
    data: { attempts: { decrement: 1 } },
  });
}

export async function clearAttempts(services: Services, limit: AttemptLimit, subject: string): Promise<void> {
  await services.db.throttle.deleteMany({ where: { key: keyOf(services, limit, subject) } });
}
