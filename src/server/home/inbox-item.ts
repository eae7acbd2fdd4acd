export const PER_KIND = 10;

/** Those that need nothing but the merchant to lead somewhere. */
export type PlainKind =
  | "operation_unknown"
  | "operation_failed"
  | "dead_letters"
  | "data_request"
  | "alert"
  | "test_on_live_shop"
  | "unreachable"
  | "offer_lapsing"
  | "trial_ending"
  | "no_plan";

export type InboxItem = { merchantId: string; merchantName: string; detail: string } & (
  | { kind: "missing_rate"; period: number }
  | { kind: "import_stuck" | "import_ready"; importId: string }
  | { kind: PlainKind }
);
