/** The extra steps that apply when Tallyhouse runs from a source checkout. */
export interface Checkout {
  /** Brings the dashboard's build up to date. An installed package is already built. */
  buildDashboard?(): Promise<void>;
}
