import { formatMoney, money } from "@/domain/money";

interface QuotingEvent {
  type: string;
  amount: bigint | null;
  currency: string | null;
  reference: string;
}

export const describeEvent = ({ type, amount, currency, reference }: QuotingEvent): string =>
  `${amount && currency ? formatMoney(money(amount, currency)) : `"${type}"`} for ${reference}`;
