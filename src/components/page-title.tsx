/**
 * The browser tab's title, which screen readers announce as a page opens. It is rendered with the page,
 * since a title in Next's `metadata` arrives later and leaves the page without one meanwhile.
 */
export function PageTitle({ children, within = "Tallyhouse" }: { children?: string; within?: string }) {
  return <title>{children ? `${children} · ${within}` : within}</title>;
}
