// Every write to Shopify is an operation. It is stored before it is sent, and is looked up at Shopify if its
// reply is lost.

export { advanceOperation } from "./advance-operation";
export { checkOperationAtShopify } from "./check-at-shopify";
export { dismissOperations } from "./dismiss-operations";
export { eraseSentInput } from "./erase-input";
export { checkAndResend, checkThenSend } from "./follow-up";
export { followUpOperationsJob } from "./jobs";
export { operationKindOf } from "./kind-registry";
export {
  findOperations,
  listOperations,
  type OperationRow,
  operationQuery,
  unsettledOperations,
} from "./list-operations";
export { defineOperation, type OperationKind, refuseManualConfirmation } from "./operation-kind";
export {
  type OperationSteps,
  performOperation,
  refuseWhileUnsettled,
  sendAndConfirm,
} from "./perform-operation";
export { sendInBackground, sendOperationJob } from "./send-in-background";
export { sendOperation } from "./send-operation";
export { settleFoundOperations } from "./settle-found-operations";
export {
  findOperationByKey,
  type OperationDraft,
  type OperationRequest,
  storeOperation,
  storeOperationOnce,
} from "./store-operation";
