// Runs PostgreSQL's programs on a data folder.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import {
  chownSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { Refusal } from "@/domain/errors";
import type { Binaries } from "./binaries";
import type { ServerUser } from "./server-user";

export const SUPERUSER = "tallyhouse";

export class Cluster {
  private readonly folder: string;
  private readonly logFile: string;

  constructor(
    dataDir: string,
    private readonly binaries: Binaries,
    private readonly user: ServerUser | undefined,
  ) {
    this.folder = clusterFolder(dataDir);
    this.logFile = join(dataDir, "postgres.log");
  }

  /**
   * Creates the data folder if there is none. It is built under a temporary name and then renamed, so that a
   * crash never leaves a half-made database.
   */
  async initialize(password: string): Promise<void> {
    if (existsSync(join(this.folder, "data"))) return;
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
    mkdirSync(this.folder, { mode: 0o700 });
    const passwordFile = join(this.folder, "password");
    const draft = `draft-${process.pid}`;
    writeFileSync(passwordFile, password, { mode: 0o600 });
    if (this.user)
      for (const path of [this.folder, passwordFile]) chownSync(path, this.user.uid, this.user.gid);

    const initdb = this.run("initdb", (folder) => [
      ...[
        "-D",
        join(folder, draft),
        "-U",
        SUPERUSER,
        "--pwfile",
        join(folder, "password"),
        "--auth=scram-sha-256",
      ],
      ...["--encoding=UTF8", "--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"],
    ]);
    const [code] = await once(initdb, "exit");
    rmSync(passwordFile);
    if (code !== 0) throw this.failure();
    renameSync(join(this.folder, draft), join(this.folder, "data"));
  }

  start(port: number): ChildProcess {
    const settings = {
      listen_addresses: "127.0.0.1",
      unix_socket_directories: "",
      log_checkpoints: "off",
      log_error_verbosity: "terse",
      random_page_cost: "1.1",
      shared_buffers: "256MB",
    };
    return this.run("postgres", (folder) => [
      ...["-D", join(folder, "data"), "-p", String(port)],
      ...Object.entries(settings).flatMap(([name, value]) => ["-c", `${name}=${value}`]),
    ]);
  }

  failure(): Refusal {
    const lines = readFileSync(this.logFile, "utf8").trim().split("\n");
    const cause = lines.slice(-10).findLast((line) => /FATAL|PANIC|error/.test(line)) ?? lines.at(-1);
    return new Refusal("conflict", `PostgreSQL did not start: ${cause} (see ${this.logFile}).`);
  }

  private run(program: string, args: (folder: string) => string[]): ChildProcess {
    const log = openSync(this.logFile, "a", 0o600);
    // The server's user may have no access to the folders above the data folder. Passing an open file
    // descriptor lets that user reach the data without going through them.
    const handle = this.user && process.platform === "linux" ? [openSync(this.folder, "r")] : [];
    try {
      return spawn(
        join(this.binaries.folder, "bin", program),
        args(handle.length > 0 ? "/proc/self/fd/3" : this.folder),
        {
          ...this.user,
          cwd: this.binaries.folder,
          env: { NODE_ENV: "production", PATH: process.env.PATH, LC_ALL: "C", TZ: "UTC" },
          stdio: ["ignore", log, log, ...handle],
          // Detach the server from the terminal's Ctrl-C, so that Tallyhouse can stop it after everything
          // else.
          detached: true,
        },
      );
    } finally {
      for (const descriptor of [log, ...handle]) closeSync(descriptor);
    }
  }
}

export function clusterFolder(dataDir: string): string {
  return join(dataDir, "postgres");
}
