// The fee calculator, which prices a file of orders and stores nothing.

export { calculateFileFees, type FileFees, openFeeFile } from "./calculate-file-fees";
export { type FeeCalculatorResult, feesUpload } from "./files";
