// The `BillingChannel` port, through which the books collect money and give it back.

export { type BillingChannel, channelOf } from "./billing-channel";
export type { ChannelPolicy } from "./channel-policy";
export {
  type ChargePlan,
  type CollectionOutlook,
  type CollectionStep,
  isChargeStep,
  isChargeWithoutApproval,
  type OutstandingInvoice,
} from "./collection";
