// Reads the orders in a file, whatever its layout. This folder does not use the database.

export { type OrderFile, openOrderFile } from "./open-order-file";
