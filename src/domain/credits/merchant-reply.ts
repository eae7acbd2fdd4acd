import { formatMoney, money } from "@/domain/money";
import type { CreditStatus } from "./lifecycle";
import { creditNoteName } from "./lifecycle";
import type { CreditNoteMethod } from "./request";

interface ReplyFields {
  number: number | null;
  method: CreditNoteMethod;
  status: CreditStatus;
  amount: bigint;
  currency: string;
  subject: string;
  test: boolean;
  isDirect: boolean;
}

const ARRANGING = "We are arranging % and will confirm once Shopify has taken it.";

const SENTENCES: Partial<Record<CreditStatus, string>> = {
  requested: "We have asked for approval of % and will confirm once it is decided.",
  sending: ARRANGING,
  unknown: ARRANGING,
  failed: ARRANGING,
  pending: "We have issued %. Shopify will take it off this app's charges on your coming bills.",
  applied: "We have issued %. Shopify has applied it to your account, against this app's charges.",
  awaiting_shopify: "We have approved %. Shopify makes the refund, and we will confirm once it has.",
  refunded: "Shopify has made %.",
};

const DIRECT_SENTENCES: typeof SENTENCES = {
  requested: SENTENCES.requested,
  applied: "We have issued %. It comes off what you owe us, or off your next invoice.",
  refunded: "We have approved %, and are sending it to you.",
};

/**
 * Returns text that support can paste into a reply to the merchant, or null if the status has none. The text
 * never claims more than has happened, and includes no internal note.
 */
export function merchantReplyFor(note: ReplyFields): string | null {
  const { number, method, status, amount, currency, subject } = note;
  const what = `a ${method} of ${formatMoney(money(amount, currency))} (${subject})`;
  const sentence = (note.isDirect ? DIRECT_SENTENCES : SENTENCES)[status]?.replace("%", () => what);
  return sentence
    ? `${note.test ? "This is a test, and no money moves. " : ""}${sentence}${number ? ` The reference is credit note ${creditNoteName(note)}.` : ""}`
    : null;
}
