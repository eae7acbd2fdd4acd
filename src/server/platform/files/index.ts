// Reads CSV and XLSX files, and writes CSV and PDF files. This folder knows nothing about billing.

export { BadCell, type Cell, keywordOf, quote, textOf } from "./cell";
export { type FileSource, openDiskFile } from "./file-source";
export { columnMatcher } from "./match-columns";
export { openTable } from "./open-table";
export { readDate } from "./read-date";
export { currencyNamedBy, currencyShownBy, readAmount, readNumber } from "./read-number";
export { type Columns, type Layout, RowCells, RowReader } from "./read-rows";
export { readWholeTable } from "./read-whole-table";
export { checkSize, withinSizeLimit } from "./size-limit";
export { columnName, type Table } from "./table";
export { withTemporaryFile } from "./with-temporary-file";
export { type CsvColumns, writeCsv } from "./write-csv";
export { type PdfColumn, PdfWriter } from "./write-pdf";
