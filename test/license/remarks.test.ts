import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { judgeLicenseFiles } from "../../src/license/identify.js";
import { noticeFilesOf, someFiles } from "../../src/license/notice-files.js";
import { identify, licenseOf, licenseText } from "../support/licenses.js";
import { MIT_LICENSE } from "../support/modules.js";

const APACHE = licenseText("Apache-2.0");
const GPL = licenseText("GPL-3.0-only");
const filesOf = (files) => someFiles(Object.keys(files), (path) => Buffer.from(files[path]));

describe("text beside a licence passes", () => {
  test.each([
    "widget - retries and orderly termination for Go servers.",
    "gadget - expression evaluation made easy",
    "Gadget is a Go client for the Acme payments API.",
    "A small library to check file permissions.",
    "This license applies to all files in this repository, unless otherwise noted.",
    "This license applies to all files except those in third_party/.",
    "This license covers the source code and the documentation.",
    "Use of this source code is governed by the MIT license below.",
    "Gadget is distributed under the following terms:",
    "Copyright (c) 2020 Jo Roe <no-reply@example.com>",
    "Copyright (c) 2020 Jo Roe (jo.trial+legal@personal.example.no)",
    "Copyright (c) 2020 Will Roe, May van der Berg and Acme Payments, Inc.\n    Kim Poe <kim at example dot org>",
    "COPYRIGHT 2020 THE APACHE SOFTWARE FOUNDATION. ALL RIGHTS RESERVED.",
    "The lexer and the printer were adapted from example.com/other.",
    "Copyright Example Inc.",
    "See NOTICE.md for details.",
    "Written by Jo Roe. Thanks to all contributors.",
  ])("%j", async (remark) => expect(await licenseOf(`${remark}\n\n${MIT_LICENSE}`)).toBe("MIT"));

  test("when it takes files out of one text, and there is another for them", async () => {
    const scope = `This license applies to the non-Haiku parts of the library. The Haiku\nportion has its own license.\n\n`;
    expect(await licenseOf(scope + MIT_LICENSE)).toBe("unknown");
    expect(await identify({ LICENSE: scope + MIT_LICENSE, "LICENSE.haiku": APACHE })).toEqual({
      LICENSE: "MIT",
      "LICENSE.haiku": "Apache-2.0",
    });
    const preface =
      "Most of widget is under the MIT license (see below), apart from heap.go.\nThat file was copied from Gadget, " +
      "and is released under the Apache 2.0 license.\n\n";
    const between = "\nheap.go:\n\nChanges:\n  - Replaced the sorting helpers.\n\n";
    expect(await licenseOf(preface + MIT_LICENSE + between + APACHE)).toBe("Apache-2.0 AND MIT");
  });
});

describe("a restriction never passes", () => {
  const composed = fc
    .tuple(
      fc.constantFrom("This software", "The code", "Widget", "Any copy", "Hosting", "Each fork", "This license"),
      fc.constantFrom("is meant for", "is off limits to", "costs money for", "ends for", "belongs to", "may not serve"),
      fc.constantFrom("banks", "our rivals", "Acme members", "firms over ten people", "residents of Ruritania"),
    )
    .map((words) => `${words.join(" ")}.`);
  const WRITTEN = [
    ...["For hobbyists.", "Resale Prohibited", "Keep this library out of weapons.", "Ask the author first."],
    ...["Verkauf verboten.", "禁止商用", "Additional terms apply.", "See https://example.com/terms for the terms."],
    ...["This license applies to the documentation.", "This license applies to version 1.", "Enterprise Edition"],
    ...["This license applies to all files except widget.go.", "This license applies in Germany.", "Governments pay."],
    ...["This software is licensed to Acme Corp.", "The files in pro/ are under the Acme License.", "Do no harm."],
    ...["Any work based on this software is licensed under these terms.", "All modifications are published."],
    ...["Copyright 2026 Acme, ask first.", "Copyright 2026 Acme (trial version).", "widget - evaluation copy"],
    ...["Includes code from Gadget (GPL).", "Copyright 2026 Acme, Enterprise License", "Valid Through 2030"],
    ...["widget - a library for academic use", "Note: hosting costs money.", "Contributors owe us a postcard."],
  ];

  test.each(["MIT", "BSD-2-Clause", "BSD-3-Clause", "ISC", "0BSD", "Apache-2.0", "MPL-2.0"])(
    "at any paragraph boundary of %s",
    async (id) => {
      const paragraphs = licenseText(id).split(/\n\s*\n/);
      expect(await licenseOf(paragraphs.join("\n\n"))).toBe(id);
      const riders = [...WRITTEN, ...fc.sample(composed, { seed: 16, numRuns: 25 })];
      const rider = fc.tuple(fc.constantFrom(...riders), fc.boolean());
      const passed = [];
      for (let place = 0; place <= paragraphs.length; place++) {
        // The two ends take most riders, and are where a remark may stand.
        const isEnd = place < 3 || place === paragraphs.length;
        const sampled = fc
          .sample(rider, { seed: place, numRuns: paragraphs.length > 20 ? 2 : 12 })
          .map(([text, loud]) => (loud ? text.toUpperCase() : text));
        for (const text of [
          ...sampled,
          ...(isEnd && id === "MIT" ? riders.flatMap((text) => [text, text.toUpperCase()]) : []),
        ]) {
          const found = await licenseOf(paragraphs.toSpliced(place, 0, text).join("\n\n"));
          if (found !== "unknown") passed.push([place, text, found]);
        }
      }
      expect(passed).toEqual([]);
    },
  );

  test("and is quoted, with the texts around it", async () => {
    const text = `Copyright 2026 Acme.\n\n${MIT_LICENSE}\nWritten by Jo Roe. Banks must ask\nus first.\n`;
    expect(await judgeLicenseFiles(filesOf({ LICENSE: text }), "example.com/widget")).toEqual([
      { path: "LICENSE", license: "unknown", texts: ["MIT"], unexplained: ["Banks must ask us first."] },
    ]);
  });
});

describe("texts in other files", () => {
  test("are found through a pointer, which then has their licence", async () => {
    const pointer = "The terms of this module are in legal/terms.txt.\n";
    expect(await identify({ LICENSE: pointer, "legal/terms.txt": MIT_LICENSE })).toEqual({
      LICENSE: "MIT",
      "legal/terms.txt": "MIT",
    });
    expect(await identify({ LICENSE: pointer })).toEqual({ LICENSE: "unknown" });
    const rider = { LICENSE: `${MIT_LICENSE}\nSee [the details](./TERMS.md).\n`, "TERMS.md": "Banks pay.\n" };
    expect(await identify(rider)).toMatchObject({ "TERMS.md": "unknown" });
  });

  test("in LICENSES/ all bind, unless the sources' tags say which are theirs", async () => {
    const texts = { "LICENSES/MIT.txt": MIT_LICENSE, "LICENSES/GPL-3.0-only.txt": GPL };
    const tagged = { "a.go": "// SPDX-License-Identifier: MIT\npackage a\n" };
    expect(await identify({ ...texts, ...tagged })).toEqual({ "LICENSES/MIT.txt": "MIT" });
    expect(await identify({ ...texts, ...tagged, "b.go": "package a\n" })).toEqual({
      "LICENSES/GPL-3.0-only.txt": "GPL-3.0-only",
      "LICENSES/MIT.txt": "MIT",
    });
  });

  test("of other projects, or of a pruned folder, do not bind", async () => {
    const LICENSE = `${MIT_LICENSE}\nFor tools/gen, see tools/gen/COPYING.\n`;
    const files = { LICENSE, "a.go": "", "licenses/other.txt": GPL, "tools/gen/COPYING": GPL };
    expect(await identify(files)).toEqual({ LICENSE: "MIT" });
    expect(await identify({ ...files, "a.go": "// The terms are in licenses/other.txt.\n" })).toMatchObject({
      "licenses/other.txt": "GPL-3.0-only",
    });
    expect(await identify({ ...files, "tools/gen/gen.go": "" })).toMatchObject({ "tools/gen/COPYING": "GPL-3.0-only" });
  });

  test("are kept with the credits that the go command keeps", () => {
    const kept = ["AUTHORS", "CONTRIBUTORS.md", "LICENSE", "LICENSE-3rdparty.csv", "LICENSES/MIT.txt", "doc/terms.md"];
    const dropped = ["README.md", "LICENSE.go", "other/AUTHORS", "doc/guide.md", "a/licenses/x.go", "a/licenses/x.txt"];
    const files = Object.fromEntries([...kept, ...dropped].map((path) => [path, "See doc/terms.md or ../LICENSE."]));
    expect(noticeFilesOf(filesOf(files), new Set(["", "a"])).sort()).toEqual(kept);
  });
});
