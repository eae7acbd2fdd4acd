import { emailField } from "@/domain/fields";
import { MINUTE_MS } from "@/domain/time";
import type { Services } from "@/server/platform/context";
import { verifyPassword } from "./passwords";
import { type AttemptLimit, clearAttempts, countAttempt, uncountAttempt } from "./throttle";
import { acceptCode } from "./totp";

export const ACCOUNT_ATTEMPT_LIMIT: AttemptLimit = { name: "account", attempts: 5, windowMs: 15 * MINUTE_MS };
const PER_ADDRESS: AttemptLimit = { name: "address", attempts: 50, windowMs: 15 * MINUTE_MS };

export type SignInOutcome =
  | { staffId: string }
  | { refused: "wrong" | "code_needed" | "wrong_code" | "throttled" | "unverified" | "not_invited" };

async function activeStaff({ db }: Services, typedEmail: unknown) {
  const { data: email } = emailField.safeParse(typedEmail);
  return email ? db.staff.findUnique({ where: { email, active: true } }) : null;
}

/**
 * Checks a sign-in by password and, if the account needs one, its two-step code. An unknown address, a
 * deactivated account and a wrong password all get the same answer.
 */
export async function checkPassword(
  services: Services,
  {
    email,
    password,
    code = "",
    address,
  }: { email: string; password: string; code?: string; address: string },
): Promise<SignInOutcome> {
  const account = email.trim().toLowerCase();
  const allowed =
    (await countAttempt(services, PER_ADDRESS, address)) &&
    (await countAttempt(services, ACCOUNT_ATTEMPT_LIMIT, account));
  if (!allowed) return { refused: "throttled" };

  const staff = await activeStaff(services, account);
  if (!(await verifyPassword(password, staff?.passwordHash)) || !staff) return { refused: "wrong" };
  if (staff.totpStep !== null && !code) {
    await uncountAttempt(services, ACCOUNT_ATTEMPT_LIMIT, account);
    await uncountAttempt(services, PER_ADDRESS, address);
    return { refused: "code_needed" };
  }
  if (staff.totpStep !== null && !(await acceptCode(services.db, services, staff, code)))
    return { refused: "wrong_code" };
  await clearAttempts(services, ACCOUNT_ATTEMPT_LIMIT, account);
  await uncountAttempt(services, PER_ADDRESS, address);
  return { staffId: staff.id };
}

/** Finds the active account for an address that single sign-on has verified. It never creates an account. */
export async function checkSingleSignOn(
  services: Services,
  claims: { email?: unknown; email_verified?: unknown },
): Promise<SignInOutcome> {
  // Some providers send the flag as text.
  if (claims.email_verified !== true && claims.email_verified !== "true") return { refused: "unverified" };
  const staff = await activeStaff(services, claims.email);
  return staff ? { staffId: staff.id } : { refused: "not_invited" };
}
