// Writes a backup of the database, and restores one.

export { prepareRestoredDatabase } from "./prepare-restored-database";
export { restoreBackup } from "./restore-backup";
export { writeBackup } from "./write-backup";
