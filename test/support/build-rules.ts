// Reads generated BUILD files as Bazel would on one platform. It shares no code with the product's printer.

const TOKEN = /#.*|"(?:[^"\\\n]|\\.)*"|\w+|\S/g;
const ESCAPES = { n: "\n", r: "\r", t: "\t" };

/**
 * The calls of a BUILD file, each as `{ kind, args, ...attributes }`, with every `select` decided for `platform`, such
 * as "linux/amd64". Throws when two keys match, as Bazel does.
 */
export function readRules(text, platform = "linux/amd64") {
  const [os, arch] = platform.split("/");
  const tokens = text.match(TOKEN).filter((token) => !token.startsWith("#"));
  let next = 0;
  const take = (token) => tokens[next] === token && ++next;

  function listUntil(end, item) {
    const items = [];
    while (!take(end)) {
      items.push(item());
      if (!take(",") && tokens[next] !== end) throw new Error(`unexpected ${tokens[next]} in:\n${text}`);
    }
    return items;
  }

  function call(kind) {
    const rule = { kind, args: [] };
    listUntil(")", () => {
      if (tokens[next + 1] !== "=") return rule.args.push(expression());
      const name = tokens[next];
      next += 2;
      rule[name] = expression();
    });
    return rule;
  }

  function select({ args: [branches] }) {
    const matching = Object.keys(branches).filter((key) => [os, arch, `${os}_${arch}`].includes(key.split(":")[1]));
    if (matching.length > 1) throw new Error(`${matching.join(" and ")} both match`);
    return branches[matching[0] ?? "//conditions:default"];
  }

  function operand() {
    const token = tokens[next++];
    if (token.startsWith('"')) return unquote(token);
    if (token === "[") return listUntil("]", expression);
    if (token === "{") return Object.fromEntries(listUntil("}", () => [expression(), take(":") && expression()]));
    if (take("(")) return token === "select" ? select(call(token)) : call(token);
    if (token === "True") return true;
    throw new Error(`unexpected ${token} in:\n${text}`);
  }

  function expression() {
    const value = operand();
    return take("+") ? [...value, ...expression()] : value;
  }

  const rules = [];
  while (next < tokens.length) rules.push(operand());
  return rules;
}

function unquote(literal) {
  return literal
    .slice(1, -1)
    .replace(/\\([0-7]{3}|.)/g, (_, code) =>
      code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
}

/** The files that a rule of the Bazel package `folder` names in `attribute`, from the workspace root. */
export function filesOf(rules, rule, attribute, folder) {
  return (rule[attribute] ?? []).flatMap((label) => {
    const group = rules.find(({ kind, name }) => kind === "filegroup" && `:${name}` === label);
    if (group) return filesOf(rules, group, "srcs", folder);
    return label.startsWith("//") ? label.slice(2).replace(":", "/") : `${folder}/${label.replace(/^:/, "")}`;
  });
}
