// Reads CSV and XLSX files, and writes CSV and PDF files. This folder knows nothing about billing.

export { type Cell, cellKeyword, cellText, InvalidCellError, quoteCell } from "./cell";
export { type FileSource, openDiskFile } from "./file-source";
export { columnMatcher } from "./match-columns";
export { openTable } from "./open-table";
export { readDate } from "./read-date";
export { currencyFromSignOrCode, currencyOfAmountCell, readAmount, readNumber } from "./read-number";
export { type ColumnIndexes, RowCells, RowReader, type TableLayout } from "./read-rows";
export { readWholeTable } from "./read-whole-table";
export { checkSize, withinSizeLimit } from "./size-limit";
export { columnName, type Table } from "./table";
export { withTemporaryFile } from "./with-temporary-file";
export { type CsvColumns, writeCsv } from "./write-csv";
export { type PdfColumn, PdfWriter } from "./write-pdf";
