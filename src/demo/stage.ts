import { Readable } from "node:stream";
import type { OrderFileOptions } from "@/domain/file-options";
import type { Role } from "@/domain/permissions";
import { addDays, HOUR_MS, isoDay, startOfDay } from "@/domain/time";
import type { Sandbox } from "@/sandbox/server";
import { invoiceSweepJob } from "@/server/books/invoices";
import { partnerSyncJob } from "@/server/channels/partner";
import { checkPendingCreditsJob } from "@/server/channels/shopify-credits";
import { syncSweepJob } from "@/server/channels/sync";
import { confirmImport, getImport, startImport } from "@/server/metering/imports";
import type { DemoPlan } from "@/server/office/sandbox";
import { ManualClock } from "@/server/platform/clock";
import { type Actor, type Context, type Services, SYSTEM_ACTOR } from "@/server/platform/context";
import type { RunnableJob } from "@/server/platform/queue";
import { runDueJobs } from "@/server/platform/worker";
import { directCourier, openSandbox } from "./sandbox";

const SCENE_MS = 30_000;

interface Scene {
  time: Date;
  role: Role;
  act(ctx: Context): Promise<unknown>;
}

/** Plays made-up events through the real actions, in order of time, on a clock that follows them. */
export class Stage {
  readonly planIds = new Map<DemoPlan, string>();
  readonly actors = new Map<Role, Actor>();
  private readonly scenes: Scene[] = [];
  private readonly finale: Scene[] = [];
  private readonly now: Date;

  private constructor(
    private readonly services: Services,
    private readonly sandbox: Sandbox,
    private readonly clock: ManualClock,
    private readonly tasks: readonly RunnableJob[],
  ) {
    this.now = clock.now();
  }

  static async open(given: Services, tasks: readonly RunnableJob[]): Promise<Stage> {
    const clock = new ManualClock(given.clock.now());
    const onStage = { ...given, clock };
    const { sandbox, services } = await openSandbox(onStage, directCourier(onStage), 0);
    return new Stage(services, sandbox, clock, tasks);
  }

  midnight(daysAgo: number): Date {
    return addDays(startOfDay(isoDay(this.now)), -daysAgo);
  }

  day(daysAgo: number): string {
    return isoDay(this.midnight(daysAgo));
  }

  planId(plan: DemoPlan): string {
    return this.planIds.get(plan) ?? "";
  }

  /**
   * Schedules a scene in office hours, at least a day ago. A day's scenes play in the order of these calls.
   */
  on(daysAgo: number, role: Role, act: Scene["act"]): void {
    const time = new Date(this.midnight(daysAgo).getTime() + 9 * HOUR_MS + this.scenes.length * SCENE_MS);
    this.scenes.push({ time, role, act });
  }

  /** Schedules a scene for the present, after the sweeps have brought every shop up to date. */
  atLast(role: Role, act: Scene["act"]): void {
    this.finale.push({ time: this.now, role, act });
  }

  /** Plays all the scenes in order of time, and runs the sweeps that bring every shop up to the present. */
  async play(stopping?: AbortSignal): Promise<void> {
    const present: Scene = {
      time: this.now,
      role: "admin",
      act: async (ctx) => {
        for (const job of [syncSweepJob, partnerSyncJob, checkPendingCreditsJob, invoiceSweepJob])
          await job.execute(ctx, {}, 1).then(() => this.runJobs());
      },
    };
    try {
      for (const { time, role, act } of [
        ...this.scenes.sort((a, b) => a.time.getTime() - b.time.getTime()),
        present,
        ...this.finale,
      ]) {
        stopping?.throwIfAborted();
        this.clock.set(time);
        await act({ ...this.services, actor: this.actors.get(role) ?? SYSTEM_ACTOR });
      }
    } finally {
      await this.sandbox.close();
    }
  }

  /** Delivers the sandbox's webhooks, and then runs the jobs that are due. */
  async runJobs(): Promise<void> {
    await this.sandbox.tick();
    await runDueJobs(this.services, this.tasks);
  }

  async dryRun(
    ctx: Context,
    merchantId: string,
    fileName: string,
    body: AsyncIterable<Buffer> | string,
    options: OrderFileOptions,
  ): Promise<string> {
    const stream = typeof body === "string" ? Readable.from([Buffer.from(body)]) : body;
    const { importId } = await startImport(ctx, { merchantId, fileName, options }, stream);
    await this.runJobs();
    return importId;
  }

  async confirm(ctx: Context, importId: string): Promise<void> {
    const { checks } = await getImport(ctx, importId);
    await confirmImport(ctx, { importId, checks, leaveOutRejected: false });
    await this.runJobs();
  }
}
