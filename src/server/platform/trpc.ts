import { initTRPC, TRPCError } from "@trpc/server";
import superjson from "superjson";
import type { Permission } from "@/domain/permissions";
import { authorize } from "./authorize";
import type { Services, SignedInStaff } from "./context";
import { explain, TRPC_CODES } from "./explain-error";

export interface RequestContext extends Services {
  staff: SignedInStaff | null;
}

const trpc = initTRPC.context<RequestContext>().create({
  transformer: superjson,
  isDev: false,
  errorFormatter({ shape, error }) {
    const { code, message, fields } = explain(error.cause);
    // What tRPC refuses by itself, such as an unknown procedure, is no fault of ours and keeps its words.
    const isProtocolError = code === "internal" && error.code !== "INTERNAL_SERVER_ERROR";
    return { ...shape, message: isProtocolError ? shape.message : message, data: { ...shape.data, fields } };
  },
});

/** Open to anyone. The permissions test names each use of it. */
export const anonymous = trpc.procedure.use(async ({ next }) => {
  const result = await next();
  if (result.ok || result.error.code !== "INTERNAL_SERVER_ERROR") return result;
  throw new TRPCError({ code: TRPC_CODES[explain(result.error.cause).code], cause: result.error.cause });
});

/** A procedure for staff who hold a permission. It is checked before the input is looked at. */
export function staff(permission: Permission) {
  return anonymous.use(({ ctx, next }) => next({ ctx: authorize(ctx, permission) }));
}

export const router = trpc.router;

export const mergeRouters = trpc.mergeRouters;
