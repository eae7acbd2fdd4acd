import { z } from "zod";
import { Prisma } from "@/server/platform/generated/client";
import { saveInstallationState } from "@/server/platform/installation-state";
import { asJson } from "@/server/platform/json";
import { defineJob } from "@/server/platform/queue";
import { calculateMonthlyFigures } from "./monthly-figures";

/** With up to this many orders, the monthly figures are calculated each time that the home page opens. */
const COUNTED_LIVE_UP_TO = 50_000;

/** Stores the home page's monthly figures each hour, if there are too many orders to count on demand. */
export const monthlyFiguresJob = defineJob({
  name: "home_months",
  schedule: "37 * * * *",
  input: z.undefined(),
  async run(ctx) {
    const { _sum } = await ctx.db.merchant.aggregate({ _sum: { orderCount: true } });
    const isLarge = (_sum.orderCount ?? 0) > COUNTED_LIVE_UP_TO;
    await saveInstallationState(ctx.db, {
      monthlyFigures: isLarge ? asJson(await calculateMonthlyFigures(ctx)) : Prisma.DbNull,
    });
  },
});
