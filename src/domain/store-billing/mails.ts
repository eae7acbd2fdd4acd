import type { Money } from "@/domain/money";
import { formatMoney } from "@/domain/money";
import { formatDay } from "@/domain/time";
import type { PaymentFailureCause } from "./dunning";
import { isShopperFailure } from "./dunning";

// The e-mails that store billing sends to shoppers and merchants.

export interface StoreMail {
  to: "shopper" | "merchant";
  subject: string;
  text: string;
}

interface MailContext {
  store: { name: string; domain: string };
  contractId: string;
}

const account = ({ store }: MailContext): string => `https://${store.domain}/account`;

export function paymentFailedMail(
  about: MailContext,
  cause: PaymentFailureCause,
  retryAt: Date | null,
): StoreMail {
  const { store, contractId } = about;
  const next = retryAt ? `We will try again on ${formatDay(retryAt)}.` : "We will not try again.";
  const update = `Please check or replace your payment method at ${account(about)}.`;
  const letters: Record<PaymentFailureCause, [subject: string, text: string]> = {
    declined: [
      `Your payment to ${store.name} was declined`,
      `Your bank declined the payment for your subscription. ${update}`,
    ],
    withdrawn: [
      `Your payment to ${store.name} could not be made`,
      `Your payment method can no longer be charged for your subscription. ${update}`,
    ],
    authentication: [
      `Your payment to ${store.name} was not confirmed`,
      "Your bank wanted you to confirm the payment for your subscription, and got no confirmation.",
    ],
    inventory: [
      `Subscription ${contractId} is out of stock`,
      `An item of subscription ${contractId} is out of stock, so the customer was not charged. Please restock it.`,
    ],
    store: [
      `Subscription ${contractId} could not be billed`,
      `Subscription ${contractId} could not be billed. Please check it, and your store's payment settings.`,
    ],
  };
  const [subject, text] = letters[cause];
  return { to: isShopperFailure(cause) ? "shopper" : "merchant", subject, text: `${text} ${next}` };
}

export const paymentChallengeMail = ({ store }: MailContext, url: string): StoreMail => ({
  to: "shopper",
  subject: `Please confirm your payment to ${store.name}`,
  text: `Your bank wants you to confirm the payment for your subscription:\n\n${url}`,
});

export const cycleSkippedMail = ({ store }: MailContext, billingAt: Date): StoreMail => ({
  to: "shopper",
  subject: `Your next order from ${store.name} is skipped`,
  text: `You will not be charged on ${formatDay(billingAt)}. Your subscription goes on after that.`,
});

export const contractEndedMail = (about: MailContext, status: "paused" | "cancelled"): StoreMail => ({
  to: "shopper",
  subject: `Your subscription with ${about.store.name} is ${status}`,
  text: `We could not complete its last order, and have not charged you for it. Your account is at ${account(about)}.`,
});

export const balanceFailedMail = (
  store: MailContext["store"],
  orderName: string,
  amount: Money,
  url: string | null,
): StoreMail => ({
  to: "shopper",
  subject: `The balance of your order ${orderName} could not be collected`,
  text: `${formatMoney(amount)} is due to ${store.name}, and your saved payment method did not work. ${url ? `You can pay it here:\n\n${url}` : "Please contact the store."}`,
});
