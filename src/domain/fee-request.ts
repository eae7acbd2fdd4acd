import { z } from "zod";
import { dayField, firstOrdersField, percentField } from "./fields";

export const feeRequestSchema = z
  .object({
    rate: percentField,
    firstOrders: firstOrdersField,
    /**
     * Only orders from this day up to, but not including, `to` are charged. Other orders still count in
     * ranking.
     */
    from: dayField.optional(),
    to: dayField.optional(),
  })
  .refine(({ from, to }) => !from || !to || from < to, {
    path: ["to"],
    error: "The end must come after the start.",
  });

export type FeeRequest = z.infer<typeof feeRequestSchema>;
