import { expect, test } from "vitest";
import { listen } from "@/testing/listen";
import { isPrivateAddress, postToConfiguredUrl } from "./outbound-http";

test("private ranges are known in both families, mapped ones too", () => {
  const inside = [
    "127.0.0.1",
    "10.1.2.3",
    "172.31.0.1",
    "192.168.1.1",
    "169.254.1.1",
    "0.0.0.0",
    "::1",
    "::",
    "fd00::1",
    "fe80::1",
    "::ffff:10.0.0.1",
  ];
  const outside = ["203.0.113.7", "172.32.0.1", "2001:db8::1"];
  expect([...inside, ...outside].filter(isPrivateAddress)).toEqual(inside);
});

test("a private address is called only with the setting, by number or by name", async () => {
  let calls = 0;
  const url = await listen(async () => new Response(String(++calls)));
  const post = (allowsPrivateAddresses, to) =>
    postToConfiguredUrl({ allowsPrivateAddresses }, { url: to, headers: {}, body: "", timeoutMs: 30_000 });
  const named = url.replace("127.0.0.1", "localhost");
  for (const to of [url, named]) expect((await post(false, to)).problem).toContain("private network");
  expect(await post(true, named)).toEqual({ status: 200, text: "1" });
});
