import { TOTP } from "otpauth";
import { expect, test } from "vitest";
import { appRouter } from "@/server/api/root";
import { SYSTEM_ACTOR } from "@/server/platform/context";
import { createWorld } from "@/testing/world";
import { staffOfSession, startSession } from "./sessions";
import { setPassword } from "./set-password";
import { checkPassword } from "./sign-in";

const password = "made up for this test";

async function enrolled() {
  const world = await createWorld();
  const { email, id } = world.staff.finance;
  await setPassword(
    { ...world.services, actor: SYSTEM_ACTOR },
    { id },
    password,
    world.staff.finance.sessionId,
  );
  const { staff } = world.as("finance");
  await expect(staff.beginSecondFactor({ password: "another" })).rejects.toThrow("not your current password");
  const { secret } = await staff.beginSecondFactor({ password });
  const code = (seconds = 0) =>
    new TOTP({ secret }).generate({ timestamp: world.clock.now().getTime() + seconds * 1000 });
  const signIn = (typed) => checkPassword(world.services, { email, password, code: typed, address: "here" });
  expect(await signIn("")).toEqual({ staffId: id });
  await staff.confirmSecondFactor({ code: code() });
  world.advanceTo("2026-04-01T12:05:00Z");
  return { world, id, code, signIn };
}

test("a password then needs a fresh code, which works once", async () => {
  const { id, code, signIn } = await enrolled();
  expect([await signIn(""), await signIn(code(-90))]).toEqual([
    { refused: "code_needed" },
    { refused: "wrong_code" },
  ]);
  expect(await Promise.all([signIn(code()), signIn(code())])).toEqual(
    expect.arrayContaining([{ staffId: id }, { refused: "wrong_code" }]),
  );
});

test("guessing codes is throttled, and an admin resets a lost device", async () => {
  const { world, id, code, signIn } = await enrolled();
  for (const minutes of [2, 3, 4, 5, 6]) await signIn(code(60 * minutes));
  expect(await signIn(code())).toEqual({ refused: "throttled" });
  await world.api.staff.resetSecondFactor({ id });
  world.advanceTo("2026-04-01T13:00:00Z");
  expect(await signIn("")).toEqual({ staffId: id });
});

test("where it is required, a password without it opens only the account's own settings", async () => {
  const { world, id } = await enrolled();
  await world.api.staff.setRequiresSecondFactor({ isOn: true });
  const as = async (staffId, isByPassword) =>
    appRouter.createCaller({
      ...world.services,
      staff: await staffOfSession(world.services, await startSession(world.services, staffId, isByPassword)),
    });
  const support = await as(world.staff.support.id, true);
  await expect(support.plans.list()).rejects.toThrow("Set up two-step sign-in");
  expect((await support.staff.me()).mustAddSecondFactor).toBe(true);
  for (const admitted of [await as(id, true), await as(world.staff.support.id, false)])
    expect(await admitted.plans.list()).toEqual([]);
});
