import NextLink from "next/link";
import type { ComponentProps } from "react";

/** Every page is made on demand, so prefetching would cost the server two requests a link and hold nothing to show. */
export function Link(props: Omit<ComponentProps<typeof NextLink>, "prefetch">) {
  return <NextLink {...props} prefetch={false} />;
}
