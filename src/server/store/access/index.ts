// What contracts and pre-orders both need: the store's settings, its Admin API, and e-mail to its shoppers.

export { queueStoreMail } from "./queue-store-mail";
export { storeAdmin } from "./store-admin";
export { dueRowsClaimArgs, findStore, requireStore, type StoreWithMerchant } from "./stored-settings";
