// How the simulation writes amounts and days for Tallyhouse, and reads them from the sandbox.

export const decimal = (cents) => String(cents / 100);
export const centsOf = (amount) => Math.round(Number(amount) * 100);
export const dayOf = (time) => new Date(time).toISOString().slice(0, 10);

/** Returns the number of the invoice that a charge's name or a payment's reference starts with, or NaN. */
export const invoiceNumberIn = (name) => Number(/^INV-(\d+)/.exec(name)?.[1]);
