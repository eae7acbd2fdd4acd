"use client";

import { parseAsInteger, parseAsString, useQueryStates } from "nuqs";
import { dayField, firstOrdersField, percentField } from "@/domain/fields";

const text = parseAsString.withDefault("");

/** The preview's period and what-if, kept in the URL. An invalid value is left out, and its error is shown. */
export function usePreviewRequest() {
  const [typed, set] = useQueryStates({
    period: parseAsInteger,
    from: text,
    to: text,
    rate: text,
    first: text,
    page: parseAsInteger,
  });
  const rate = typed.rate ? percentField.safeParse(typed.rate) : undefined;
  const first = typed.first ? firstOrdersField.safeParse(Number(typed.first)) : undefined;
  const isRange = Boolean(typed.from || typed.to);
  const [from, to] = [dayField.safeParse(typed.from), dayField.safeParse(typed.to)];
  const isOrdered = typed.from < typed.to;

  return {
    typed,
    isRange,
    change: (values: Partial<typeof typed>) => void set({ ...values, page: null }),
    errors: {
      rate: rate?.error?.issues[0]?.message,
      first: first?.error?.issues[0]?.message,
      from: from.error?.issues[0]?.message,
      to: to.error?.issues[0]?.message ?? (isOrdered ? undefined : "The end must come after the start."),
    },
    /** Null while a range is incomplete. */
    request:
      isRange && !(from.success && to.success && isOrdered)
        ? null
        : {
            period: typed.period ?? undefined,
            range: isRange ? { from: typed.from, to: typed.to } : undefined,
            whatIf: { rate: rate?.data, firstOrders: first?.data },
          },
  };
}

export type PreviewRequestState = ReturnType<typeof usePreviewRequest>;
