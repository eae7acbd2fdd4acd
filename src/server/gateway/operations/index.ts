// Every write to Shopify is an operation. It is stored before it is sent, and is looked up at Shopify if its
// reply is lost.

export { advanceOperation } from "./advance-operation";
export { dismissOperations } from "./dismiss-operations";
export { eraseSentInput } from "./erase-input";
export { checkAndResend, sendAfterLooking } from "./follow-up";
export { followUpJob } from "./jobs";
export { kindOf } from "./kind-registry";
export {
  findOperations,
  listOperations,
  type OperationRow,
  operationQuery,
  unsettledOperations,
} from "./list-operations";
export { lookAtShopify } from "./look-at-shopify";
export { defineOperation, type OperationKind, refuseToConfirm } from "./operation-kind";
export {
  type OperationSteps,
  performOperation,
  refuseWhileUnsettled,
  sendAndConfirm,
} from "./perform-operation";
export { sendOperation } from "./send-operation";
export { sendJob, sendSoon } from "./send-soon";
export { settleFoundOperations } from "./settle-found-operations";
export {
  findOperationByKey,
  type OperationDraft,
  type OperationRequest,
  storeOnce,
  storeOperation,
} from "./store-operation";
