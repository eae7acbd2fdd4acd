export const ROLES = ["viewer", "support", "finance", "admin"] as const;
export type Role = (typeof ROLES)[number];

/** The roles that hold each permission. Procedures, routes, pages and buttons all check this table. */
export const PERMISSIONS = {
  "billing:read": {
    roles: ["viewer", "support", "finance", "admin"],
    action: "see and export billing data",
  },
  "account:manage": {
    roles: ["viewer", "support", "finance", "admin"],
    action: "change their own password and alerts",
  },
  "notes:write": { roles: ["support", "finance", "admin"], action: "leave notes" },
  "merchants:write": { roles: ["support", "finance", "admin"], action: "add and edit merchants" },
  "terms:write": { roles: ["support", "finance", "admin"], action: "record a merchant's terms" },
  "subscriptions:write": {
    roles: ["support", "finance", "admin"],
    action: "offer, change and cancel subscriptions",
  },
  "operations:settle": {
    roles: ["support", "finance", "admin"],
    action: "settle operations and replay webhooks",
  },
  "privacy:answer": { roles: ["support", "finance", "admin"], action: "answer privacy requests" },
  "sandbox:play": { roles: ["support", "finance", "admin"], action: "use the demo's sandbox" },
  "orders:import": { roles: ["finance", "admin"], action: "import orders and set the referral rule" },
  "usage:write": {
    roles: ["support", "finance", "admin"],
    action: "reverse usage and raise a trial's limit",
  },
  "invoices:review": { roles: ["finance", "admin"], action: "review and collect invoices" },
  "store:write": {
    roles: ["support", "finance", "admin"],
    action: "act on shoppers' subscriptions and pre-orders",
  },
  "store:configure": { roles: ["finance", "admin"], action: "set up store billing" },
  "invoices:send": { roles: ["support", "finance", "admin"], action: "e-mail invoices" },
  "payments:record": { roles: ["finance", "admin"], action: "record and settle payments" },
  "credits:request": { roles: ["support", "finance", "admin"], action: "ask for credits and refunds" },
  "credits:approve": { roles: ["finance", "admin"], action: "approve other people's credits and refunds" },
  "credits:limit": { roles: ["admin"], action: "set the limits for credits and refunds" },
  "reconciliation:run": {
    roles: ["support", "finance", "admin"],
    action: "run a reconciliation and assign findings",
  },
  "reconciliation:close": {
    roles: ["finance", "admin"],
    action: "close findings, confirm a run and import payouts",
  },
  "audit:read": { roles: ["finance", "admin"], action: "read the audit log" },
  "rates:write": { roles: ["finance", "admin"], action: "set exchange rates" },
  "plans:write": { roles: ["finance", "admin"], action: "edit plans, add-ons and discount codes" },
  "settings:manage": { roles: ["admin"], action: "manage the connection and API keys" },
  "staff:manage": { roles: ["admin"], action: "manage staff" },
} as const satisfies Record<string, { roles: readonly Role[]; action: string }>;

export type Permission = keyof typeof PERMISSIONS;

export function can(role: Role, permission: Permission): boolean {
  return PERMISSIONS[permission].roles.some((allowed) => allowed === role);
}

/** Returns the message for someone who lacks a permission, which names the roles that have it. */
export function permissionDeniedMessage(permission: Permission): string {
  const { roles, action } = PERMISSIONS[permission];
  return `Only ${new Intl.ListFormat("en-GB").format(roles)} staff can ${action}.`;
}

export const ROLE_NAMES: Record<Role, string> = {
  viewer: "Viewer",
  support: "Support",
  finance: "Finance",
  admin: "Admin",
};
