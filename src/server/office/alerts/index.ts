// Tells staff by e-mail or Slack about new items in the inbox.

export { alertJob } from "./alert-staff";
export { alertsRouter } from "./router";
