// Staff accounts, and signing in: passwords, two-step codes and sessions.

export { describeMe, type Me } from "./describe-me";
export { inviteStaff } from "./invite-staff";
export { staffJobs } from "./jobs";
export { listStaff, type StaffRow } from "./list-staff";
export { verifyPassword } from "./passwords";
export { staffRouter } from "./router";
export { resetSecondFactor } from "./second-factor";
export { endSession, extendAllSessions, SESSION_MS, staffOfSession, startSession } from "./sessions";
export { setPassword } from "./set-password";
export { checkPassword, checkSingleSignOn } from "./sign-in";
export { setWantsAlerts } from "./update-staff";
