import { z } from "zod";
import { exchangeRateSchema } from "@/domain/exchange-rates";
import { currencyField, dayField } from "@/domain/fields";
import { outputOf, pageOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { listRates, rateQuery } from "./find-rates";
import { rateOutput } from "./outputs";
import { removeRate, setRates } from "./set-rates";

export const exchangeRatesRouter = router({
  list: staff("billing:read")
    .input(rateQuery)
    .output(outputOf(listRates, pageOf(rateOutput)))
    .query(({ ctx, input }) => listRates(ctx, input)),
  set: staff("rates:write")
    .input(exchangeRateSchema)
    .mutation(({ ctx, input }) => setRates(ctx, [input])),
  remove: staff("rates:write")
    .input(z.object({ from: currencyField, to: currencyField, day: dayField }))
    .mutation(({ ctx, input }) => removeRate(ctx, input)),
});
