import { z } from "zod";
import { countField, currencyField, WHEN_FIELDS_VALID } from "@/domain/fields";
import { discountProblem, discountSchema } from "./discount";

export const discountCodeSchema = z
  .object({
    code: z
      .string()
      .trim()
      .toUpperCase()
      .regex(/^[A-Z0-9][A-Z0-9_-]{2,39}$/, "Use 3 to 40 letters, digits, _ and -."),
    discount: discountSchema,
    /** The currency of a fixed-amount discount. A percentage applies in any currency. */
    currency: currencyField,
    /** The plans that the code can be used on. Empty means every plan. */
    planIds: z.array(z.uuid()).max(200),
    /** How many merchants may use the code. Null means unlimited. */
    maxUses: countField(1, 1_000_000).nullable(),
  })
  .superRefine(({ discount, currency }, check) => {
    const message = discountProblem(discount, currency);
    if (message) check.addIssue({ code: "custom", path: ["discount", "value"], message });
  }, WHEN_FIELDS_VALID);

export type DiscountCodeInput = z.infer<typeof discountCodeSchema>;
