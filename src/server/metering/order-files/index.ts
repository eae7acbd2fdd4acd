// Reads a file of orders into rows, whatever its layout. It needs no database.

export { type OrderFile, openOrderFile } from "./open-order-file";
