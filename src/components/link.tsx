import NextLink from "next/link";
import type { ComponentProps } from "react";

/** A link that does not prefetch. Pages render on demand, so a prefetch would cost two requests and gain nothing. */
export function Link(props: Omit<ComponentProps<typeof NextLink>, "prefetch">) {
  return <NextLink {...props} prefetch={false} />;
}
