// Sends requests to URLs from the settings. Every call to the app's token and webhook URLs, to Slack and to
// the payment provider must go through this file.

import { lookup } from "node:dns/promises";
import type { RequestOptions } from "node:http";
import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { BlockList, isIPv4 } from "node:net";
import type { Config } from "./config";

const MAX_RESPONSE_LENGTH = 64 * 1024;
const PRIVATE_RANGES = new BlockList();
for (const range of [
  ..."0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24 192.168.0.0/16 198.18.0.0/15 224.0.0.0/3".split(
    " ",
  ),
  ..."::/96 64:ff9b::/96 64:ff9b:1::/48 2002::/16 fc00::/7 fe80::/9 ff00::/8".split(" "),
]) {
  const [network = "", bits] = range.split("/");
  PRIVATE_RANGES.addSubnet(network, Number(bits), isIPv4(network) ? "ipv4" : "ipv6");
}

export const isPrivateAddress = (address: string): boolean =>
  PRIVATE_RANGES.check(address, isIPv4(address) ? "ipv4" : "ipv6");

interface PostRequest {
  url: string;
  headers: Record<string, string>;
  body: string;
  timeoutMs: number;
}

/**
 * Sends a POST and returns the response, or a problem that completes a sentence such as "The URL ...". A
 * private address is refused unless the configuration allows it. To enforce that, the request connects only
 * to the addresses that were checked, and follows no redirect. A problem never names the URL, which may be a
 * secret.
 */
export async function postToConfiguredUrl(
  { allowsPrivateAddresses }: Config,
  { url, headers, body, timeoutMs }: PostRequest,
): Promise<{ status: number; text: string } | { problem: string }> {
  try {
    const { hostname, protocol } = new URL(url);
    const addresses = await lookup(hostname.replace(/^\[|\]$/g, ""), { all: true });
    if (!allowsPrivateAddresses && addresses.some(({ address }) => isPrivateAddress(address)))
      return { problem: "is on a private network, which needs TALLYHOUSE_ALLOW_PRIVATE_ADDRESSES=true" };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const options: RequestOptions = {
        method: "POST",
        headers,
        agent: false,
        signal: AbortSignal.timeout(timeoutMs),
        lookup: (_name, _options, found) => found(null, addresses),
      };
      (protocol === "https:" ? httpsRequest : httpRequest)(url, options, resolve)
        .on("error", reject)
        .end(body);
    });
    let text = "";
    for await (const chunk of response.setEncoding("utf8")) {
      text += chunk;
      if (text.length > MAX_RESPONSE_LENGTH) break;
    }
    return { status: response.statusCode ?? 0, text };
  } catch {
    return { problem: "did not answer" };
  }
}
