// Shoppers' subscription contracts: billing each cycle, and retrying a failed payment.

export { billContractJob, syncAndBillContract } from "./bill-contract";
export { changeContract, contractChange } from "./change-contract";
export { createStoreContract } from "./create-contract";
export { anonymiseContracts, eraseContracts } from "./erase-contracts";
export { CONTRACT_CSV_COLUMNS, contractsCsv } from "./files";
export { type ContractView, contractFilter, listContracts } from "./list-contracts";
export { billCycleOperation, CONTRACT_OPERATIONS } from "./operations";
export { recordContractOrderJob } from "./report-outcomes";
export { contractsRouter } from "./router";
export { makeContractsDue, queueDueContracts } from "./schedule-contracts";
export { asContract, type StoredAttempt, type StoredContract } from "./stored-contract";
