// How people name a licence in passing, and the SPDX identifiers that they may mean.

const FAMILIES: readonly (readonly [name: string, ids: RegExp])[] = [
  ["apache(?! software foundation)(?: software)?", /^Apache-/],
  ["mit(?:-0| no attribution)?|expat|x11", /^(?:MIT|X11|JSON)/],
  ["(?:(?:new|revised|modified|simplified|free|0) ?)?bsd", /BSD/],
  ["isc", /^(?:ISC|0BSD)/],
  ["mpl|mozilla public", /^MPL-/],
  ["(?:gnu )?(?:agpl|affero(?: general public)?)", /^AGPL-/],
  ["(?:gnu )?(?:lgpl|(?:lesser|library) general public)", /^LGPL-/],
  ["(?:gnu )?gpl|gnu general public", /GPL-/],
  ["epl|eclipse public", /^EPL-/],
  ["cddl", /^CDDL-/],
  ["eupl", /^EUPL-/],
  ["upl|universal permissive", /^UPL-/],
  ["cc[- ]by(?:-sa)?|cc0|creative commons(?: attribution)?", /^CC/],
  ["unlicen[cs]e", /^Unlicense/],
  ["sspl|server side public", /^SSPL-/],
  ["busl|business source", /^BUSL-/],
  ["elastic(?= licen)", /^Elastic-/],
  ["blue ?oak(?: model)?", /^BlueOak-/],
  ["zlib(?= licen)", /^Zlib/],
  ["boost(?: software)?(?= licen)", /^BSL-/],
  ["unicode(?= licen)", /^Unicode-/],
  ["(?:sil )?(?:open font|ofl)", /^OFL-/],
  ["polyform", /^PolyForm-/],
];

/** One group for each family. A version may follow without a space, as in "GPLv2". */
const LICENSE_NAME = new RegExp(
  `(?<![\\w./])(?:${FAMILIES.map(([name]) => `(${name})`).join("|")})(?:-?v?\\d[\\d.]*\\+?)?(?![\\w/]|\\.\\w)`,
  "gi",
);

/** Replaces each name by `mark`, and gives a test for the identifiers that each may mean. */
export function takeLicenseNames(sentence: string, mark: string): { rest: string; named: RegExp[] } {
  const named: RegExp[] = [];
  const rest = sentence.replace(LICENSE_NAME, (_, ...groups: unknown[]) => {
    named.push(FAMILIES[groups.findIndex((group) => group !== undefined)]?.[1] ?? /^$/);
    return mark;
  });
  return { rest, named };
}
