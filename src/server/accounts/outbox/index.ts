// The stored deliveries: webhooks to the app, e-mails and Slack alerts. `accounts/deliveries` sends them.

export { deliveryQuery, listDeliveries } from "./delivery-log";
export { purgeOldDeliveriesJob } from "./jobs";
export { canMail, deliveryQueued, queueDelivery } from "./queue-delivery";
export {
  discardDeliveries,
  endDelivery,
  retryDelivery,
  saveDeliveryProblem,
  startDeliveryAttempt,
} from "./update-delivery";
