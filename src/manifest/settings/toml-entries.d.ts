// The package's main entry also loads its stream and async parsers, which every start would pay for.
declare module "@iarna/toml/parse-string.js" {
  export default function parse(text: string): Record<string, unknown>;
}

declare module "@iarna/toml/stringify.js" {
  const stringify: { (table: Record<string, unknown>): string; value(value: unknown): string };
  export default stringify;
}
