import { z } from "zod";
import { requiredText } from "@/domain/fields";
import { router, staff } from "@/server/platform/trpc";
import { search } from "./search";

export const searchRouter = router({
  all: staff("billing:read")
    .input(z.object({ q: requiredText(200) }))
    .query(({ ctx, input }) => search(ctx, input.q)),
});
