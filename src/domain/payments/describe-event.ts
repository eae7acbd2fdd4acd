import { formatMoney, money } from "@/domain/money";

interface EventFields {
  type: string;
  amount: bigint | null;
  currency: string | null;
  reference: string;
}

export const describeEvent = ({ type, amount, currency, reference }: EventFields): string =>
  `${amount && currency ? formatMoney(money(amount, currency)) : `"${type}"`} for ${reference}`;
