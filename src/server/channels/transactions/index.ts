// Stores Partner transactions, and matches each with the charge or the credit note that it settles.

export { matchTransactions } from "./match-transactions";
export { storeTransactions, syncTransactionsOf } from "./store-transactions";
