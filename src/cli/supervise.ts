import { type ChildProcess, fork } from "node:child_process";
import { Refusal } from "@/domain/errors";
import { log } from "@/server/platform/log";
import { packagePath } from "@/server/platform/package-files";

const STOP_LIMIT_MS = 25_000;
const RESTART_AFTER_MS = 1000;

/** Runs one of Tallyhouse's own commands as a child process, and restarts the process if it dies. */
export class SupervisedProcess {
  private child: ChildProcess | undefined;
  private exited: Promise<unknown> = Promise.resolve();
  private wasReady = false;

  constructor(
    private readonly command: "web" | "worker",
    private readonly settings: Record<string, string | undefined>,
    private readonly stopping: AbortSignal,
  ) {}

  /** Starts the child process, and resolves when the child reports that it is ready. */
  start(): Promise<void> {
    this.stopping.throwIfAborted();
    const child = fork(packagePath("bin", "tallyhouse.mjs"), [this.command], {
      env: { ...process.env, ...this.settings },
    });
    this.child = child;
    this.exited = new Promise((resolve) => child.once("exit", resolve));
    return new Promise((resolve, reject) => {
      child.once("message", () => {
        this.wasReady = true;
        resolve();
      });
      child.once("exit", () => {
        reject(new Refusal("conflict", `The ${this.command} process could not start.`));
        if (this.wasReady) setTimeout(() => this.restart(), RESTART_AFTER_MS);
      });
    });
  }

  async stop(): Promise<void> {
    this.wasReady = false;
    this.child?.kill("SIGTERM");
    const limit = setTimeout(() => this.child?.kill("SIGKILL"), STOP_LIMIT_MS);
    await this.exited;
    clearTimeout(limit);
  }

  private restart(): void {
    if (this.stopping.aborted || !this.wasReady) return;
    log.error(`The ${this.command} process ended, and is being started again`);
    this.start().catch((err: unknown) => log.error({ err }, "The restart failed"));
  }
}
