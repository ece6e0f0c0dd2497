import { unescape as percentDecode } from "node:querystring";

export interface Credentials {
  /** By name, in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  /** What to strike from anything that the server says. */
  readonly secrets: readonly string[];
  /** Tells the source whether the server accepted them. */
  readonly report?: (isAccepted: boolean) => Promise<void>;
}

/** Credentials for every URL under a prefix. Without credentials, it withdraws an earlier grant. */
export type Grant = readonly [prefix: string, credentials: Credentials | undefined];

export function credentialsIn({ username, password }: URL): Credentials | undefined {
  return username || password ? basic(percentDecode(username), percentDecode(password)) : undefined;
}

export function basic(user: string, password: string): Credentials {
  const token = Buffer.from(`${user}:${password}`).toString("base64");
  // Some services take their token as the user name.
  const tokenAsUser = password === "" || user.length >= 16 ? [user] : [];
  const secrets = [token, password, encodeURIComponent(password), ...tokenAsUser].sort((a, b) => b.length - a.length);
  return { headers: { authorization: `Basic ${token}` }, secrets };
}
