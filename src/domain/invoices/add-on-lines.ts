import { addOnLineName } from "@/domain/add-ons/lines";
import { grantsOf } from "@/domain/merchants/grants";
import type { Money } from "@/domain/money";
import { parseMoney } from "@/domain/money";
import type { Period } from "@/domain/periods";
import { contains } from "@/domain/periods";
import { later } from "@/domain/time";
import type { Account } from "./account";

export interface OneTimeAddOnLine {
  kind: "add_on";
  name: string;
  boughtAt: Date;
  amount: Money;
}

/** Returns the invoice lines for one-time add-ons. Each is billed in the period in which the add-on began. */
export function oneTimeAddOnLines({ agreements, calendar }: Account, range: Period): OneTimeAddOnLine[] {
  return grantsOf(agreements)
    .filter(({ line, from }) => !line.recurs && contains(range, later(from, calendar.billingStartsAt)))
    .map(({ line, from }) => ({
      kind: "add_on",
      name: addOnLineName(line),
      boughtAt: from,
      amount: parseMoney(line.amount, line.currency),
    }));
}
