// Writes a backup of the database, and restores one.

export { distrustPast } from "./distrust-past";
export { restoreBackup } from "./restore-backup";
export { writeBackup } from "./write-backup";
