// What contracts and pre-orders both need: the store's settings, its Admin API, and e-mail to its shoppers.

export { queueStoreMail } from "./queue-store-mail";
export { storeAdmin } from "./store-admin";
export { claimDueRows, findStore, requireStore, type Store } from "./stored-settings";
