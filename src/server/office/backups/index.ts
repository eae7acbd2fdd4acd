// Writes a backup of the database, and restores one.

export { prepareRestoredDatabase } from "./prepare-restored-database";
export { restoreBackup } from "./restore-backup";
export type { LastIssuedNumbers } from "./skip-document-numbers";
export { writeBackup } from "./write-backup";
