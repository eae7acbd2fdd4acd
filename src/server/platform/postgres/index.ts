// Runs the embedded PostgreSQL server.

export { clusterFolder } from "./cluster";
export { type Database, openEmbeddedDatabase } from "./embedded";
