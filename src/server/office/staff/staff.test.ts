import { describe, expect, test } from "vitest";
import { createWorld } from "@/testing/world";
import { staffOfSession, startSession } from "./sessions";
import { checkPassword, checkSingleSignOn } from "./sign-in";

const PASSWORD = "a long enough password";
const tokenOf = ({ url }) => new URL(url).hash.slice(1);

async function withPassword() {
  const world = await createWorld();
  const { id, email } = world.staff.support;
  await world.as(null).staff.redeemSetupLink({
    token: tokenOf(await world.api.staff.createSetupLink({ id })),
    password: PASSWORD,
  });
  const signIn = (password, as = email) =>
    checkPassword(world.services, { email: as, password, address: "127.0.0.1" });
  return { world, id, signIn };
}

describe("passwords", () => {
  test("are stored as scrypt, and a stranger gets the same answer as a wrong password", async () => {
    const { world, id, signIn } = await withPassword();
    expect((await world.db.staff.findUnique({ where: { id } })).passwordHash).toMatch(
      /^scrypt\$131072\$8\$1\$/,
    );
    expect(await signIn(PASSWORD, " Support@Test.example ")).toEqual({ staffId: id });
    for (const attempt of [
      ["wrong"],
      [PASSWORD, "nobody@test.example"],
      ["", "viewer@test.example"],
      ["x", "a\0b"],
    ]) {
      expect(await signIn(...attempt)).toEqual({ refused: "wrong" });
    }
  });

  test("five guesses are judged, however many come at once, and then none for 15 minutes", async () => {
    const { world, id, signIn } = await withPassword();
    const answers = await Promise.all(Array.from({ length: 20 }, () => signIn("guess")));
    expect(answers.filter(({ refused }) => refused === "wrong")).toHaveLength(5);
    world.advanceTo("2026-04-01T12:14:59Z");
    expect(await signIn(PASSWORD)).toEqual({ refused: "throttled" });
    world.advanceTo("2026-04-01T12:15:00Z");
    expect(await signIn(PASSWORD)).toEqual({ staffId: id });
  });

  test("one address cannot move on from account to account", async () => {
    const { signIn } = await withPassword();
    await Promise.all(Array.from({ length: 50 }, () => signIn("guess", "viewer@test.example")));
    expect(await signIn(PASSWORD)).toEqual({ refused: "throttled" });
  });

  test("changing one needs the current one, and ends every other session", async () => {
    const { world, id } = await withPassword();
    const [here, elsewhere] = [
      await startSession(world.services, id),
      await startSession(world.services, id),
    ];
    world.staff.support.sessionId = here;
    const change = (current) =>
      world.as("support").staff.changePassword({ current, next: "another long password" });
    await expect(change("wrong")).rejects.toThrow("not your current password");
    await change(PASSWORD);
    expect(await staffOfSession(world.services, here)).not.toBeNull();
    expect(await staffOfSession(world.services, elsewhere)).toBeNull();
  });
});

test("a setup link works once, for three days, and only the newest does", async () => {
  const world = await createWorld();
  const link = () => world.api.staff.createSetupLink({ id: world.staff.viewer.id });
  const redeem = (made) => world.as(null).staff.redeemSetupLink({ token: tokenOf(made), password: PASSWORD });
  const [older, newer] = [await link(), await link()];
  await expect(redeem(older)).rejects.toThrow("expired or has been used");
  expect(await redeem(newer)).toEqual({ email: "viewer@test.example" });
  await expect(redeem(newer)).rejects.toThrow("expired or has been used");
  const late = await link();
  world.advanceTo("2026-04-04T12:00:00Z");
  await expect(redeem(late)).rejects.toThrow("expired or has been used");
});

test("a session shows a new role at once, ends with deactivation for good, and lasts 12 hours", async () => {
  const world = await createWorld();
  const { id, sessionId } = world.staff.viewer;
  await world.api.staff.update({ id, role: "finance" });
  expect(await staffOfSession(world.services, sessionId)).toMatchObject({ role: "finance" });
  await world.api.staff.update({ id, active: false });
  expect(
    await checkSingleSignOn(world.services, { email: "viewer@test.example", email_verified: true }),
  ).toEqual({ refused: "not_invited" });
  await world.api.staff.update({ id, active: true });
  expect(await staffOfSession(world.services, sessionId)).toBeNull();

  world.advanceTo("2026-04-02T00:00:00Z");
  expect(await staffOfSession(world.services, world.staff.admin.sessionId)).toBeNull();
});

test("the last admin stays, even when two remove each other at once", async () => {
  const { api, staff, db } = await createWorld();
  await expect(api.staff.update({ id: staff.admin.id, role: "viewer" })).rejects.toThrow("last admin");
  await expect(api.staff.update({ id: staff.admin.id, active: false })).rejects.toThrow("last admin");

  await api.staff.update({ id: staff.finance.id, role: "admin" });
  await Promise.allSettled(
    [staff.admin, staff.finance].map(({ id }) => api.staff.update({ id, active: false })),
  );
  expect(await db.staff.count({ where: { role: "admin", active: true } })).toBe(1);
});

test("changes to accounts are in the admins' history and in nobody else's", async () => {
  const world = await createWorld();
  const { id } = await world.api.staff.invite({ email: "New@Test.example", name: "New", role: "support" });
  expect((await world.api.history.ofStaff({})).rows).toMatchObject([
    { summary: "Invited new@test.example as support" },
  ]);
  for (const input of [{}, { subjectId: id }, { q: "Invited" }])
    expect((await world.as("viewer").history.list(input)).total).toBe(0);
});
