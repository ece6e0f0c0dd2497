import { expect, test } from "vitest";
import { SettingsEditor } from "../../src/manifest/settings/edit.js";

const edited = (text, edit) => String(edit(new SettingsEditor(Buffer.from(text))).bytes());

test.each([
  ["", '[t]\n"a/b" = 1\n'],
  ["x = 0", 'x = 0\n\n[t]\n"a/b" = 1'],
  ["[t] # mine\n\n# about u\n[u]\n", '[t] # mine\n"a/b" = 1\n\n# about u\n[u]\n'],
  ["[t]\r\nk = [\r\n  1,\r\n] # why\r\n", '[t]\r\nk = [\r\n  1,\r\n] # why\r\n"a/b" = 1\r\n'],
  ["[t]\n'a/b'   = 0 # why\n", "[t]\n'a/b'   = 1 # why\n"],
  ["t = {}\n", 't = { "a/b" = 1 }\n'],
  ["t = { k = 0 } # why\n", 't = { k = 0, "a/b" = 1 } # why\n'],
  ["t.k = 0\nx = 0\n", 't.k = 0\nt."a/b" = 1\nx = 0\n'],
  ["[t.deep]\nk = 0\n\n[u]\n", '[t.deep]\nk = 0\n\n[t]\n"a/b" = 1\n\n[u]\n'],
  ['x = """\n[t]\n"""\n', 'x = """\n[t]\n"""\n\n[t]\n"a/b" = 1\n'],
  ['[t."a/b"]\nk = 0\n', '[t]\n"a/b" = 1\n'],
])("sets a key of a table in %j", (before, after) => {
  expect(edited(before, (editor) => editor.set(["t", "a/b"], 1))).toBe(after);
});

test.each([
  ["# head\n", "# head\n# Why.\nk = true\n"],
  ["# head\n\n# about t\n[t]\n", "# head\n\n# Why.\nk = true\n\n# about t\n[t]\n"],
  ["x = 0\n[t]\n", "x = 0\n# Why.\nk = true\n[t]\n"],
])("sets a key at the top of %j", (before, after) => {
  expect(edited(before, (editor) => editor.set(["k"], true, "Why."))).toBe(after);
});

test.each([
  ["", 'k = ["a", "b"]\n'],
  ["k = []\n", 'k = ["a", "b"]\n'],
  ["k = ['a',]\n", "k = ['a', \"b\",]\n"],
  ['k = [\n\t"a" # why\n]\n', 'k = [\n\t"a", # why\n\t"b"\n]\n'],
  ["k = [\n  # none\n]\n", 'k = [\n  # none\n  "a",\n  "b",\n]\n'],
])("adds to the list in %j", (before, after) => {
  expect(edited(before, (editor) => editor.add(["k"], ["a", "b"]))).toBe(after);
});

test("adds to a list of sections", () => {
  expect(edited("[[k]]\na = 1\n\n[u]\n", (editor) => editor.add(["k"], [{ a: 2 }]))).toBe(
    "[[k]]\na = 1\n\n[[k]]\na = 2\n\n[u]\n",
  );
});

test.each([
  ["[t]\n# stays\nk = 1 # goes\nx = 2\n", ["t", "k"], "[t]\n# stays\nx = 2\n"],
  ["x = 0\n\n[t]\nk = [1]\n\n[t.u]\nk = 2\n\n[v]\n", ["t"], "x = 0\n\n[v]\n"],
  ["t = { k.a = 1, x = 2, k.b = 3 }\n", ["t", "k"], "t = { x = 2 }\n"],
  ["t.k = 1\n", ["t", "k"], ""],
  ["k = [1, 2, 3]\n", ["k", 1], "k = [1, 3]\n"],
  ["k = [\n  1, # goes\n  2, # stays\n]\n", ["k", 0], "k = [\n  2, # stays\n]\n"],
  ["[[k]]\na = 1\n\n[[k]]\na = 2\n", ["k", 0], "[[k]]\na = 2\n"],
])("removes from %j", (before, key, after) => {
  expect(edited(before, (editor) => editor.remove(key))).toBe(after);
});

test("keeps the encoding, and gives no edit when nothing changes", () => {
  const wide = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
  const editor = new SettingsEditor(wide("k = 'é'\r\n"));
  expect(editor.set(["k"], "é").remove(["absent"]).edits().size).toBe(0);
  expect(editor.set(["x"], 'a"\n').edits()).toEqual(
    new Map([["vendeps.toml", wide('k = \'é\'\r\nx = "a\\"\\n"\r\n')]]),
  );
});

test("refuses an edit that would not parse", () => {
  expect(() => edited("t = 1\n", (editor) => editor.set(["t", "k"], 1))).toThrow("cannot change t.k in place");
  expect(() => edited("t = 1\n", (editor) => editor.add(["t"], [1]))).toThrow("cannot change t in place");
});
