import pino from "pino";
import { LOG_LEVELS } from "./config";

export const log = pino({
  level: LOG_LEVELS.find((level) => level === process.env.TALLYHOUSE_LOG_LEVEL) ?? "info",
  base: { pid: process.pid },
  // Only these: a driver's error can carry its whole connection, password included.
  serializers: {
    err: (error: Error) => ({ type: error?.name, message: error?.message, stack: error?.stack }),
  },
});
