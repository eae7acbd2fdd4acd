import { z } from "zod";
import { asJson } from "@/server/platform/db";
import { Prisma } from "@/server/platform/generated/client";
import { saveInstallationState } from "@/server/platform/installation-state";
import { defineJob } from "@/server/platform/queue";
import { countMonths } from "./monthly-figures";

/** Below this many orders the months are counted as the page is opened. */
const COUNTED_LIVE_UP_TO = 50_000;

export const monthlyFiguresJob = defineJob({
  name: "home_months",
  schedule: "37 * * * *",
  input: z.undefined(),
  async run(ctx) {
    const { _sum } = await ctx.db.merchant.aggregate({ _sum: { orderCount: true } });
    const isLarge = (_sum.orderCount ?? 0) > COUNTED_LIVE_UP_TO;
    await saveInstallationState(ctx.db, {
      monthlyFigures: isLarge ? asJson(await countMonths(ctx)) : Prisma.DbNull,
    });
  },
});
