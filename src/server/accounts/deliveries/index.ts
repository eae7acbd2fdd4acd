// Sends the deliveries in the outbox, and retries those that fail.

export { deliverJob } from "./deliver";
export { deliveriesRouter } from "./router";
