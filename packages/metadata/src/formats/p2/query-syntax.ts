// The part of p2's query language that metadata uses to say what it requires or updates, such as
//
//     providedCapabilities.exists(x | x.name == $0 && x.version ~= range('[1,2)'))

export type Query =
  | { readonly is: "&&" | "||"; readonly operands: readonly Query[] }
  | { readonly is: "!"; readonly operand: Query }
  | { readonly is: "comparison"; readonly op: string; readonly left: Query; readonly right: Query }
  | { readonly is: "exists"; readonly variable: string; readonly test: Query }
  /** Such as `x.name`. */
  | { readonly is: "path"; readonly path: string }
  /** A string, or one that `version()`, `range()` or `filter()` gives a type. The context decides the type. */
  | { readonly is: "literal"; readonly text: string }
  /** A pattern between slashes, as the text between its stars. */
  | { readonly is: "pattern"; readonly parts: readonly string[] };

const token = /'[^']*'|"[^"]*"|\/[^/]*\/|\$\d+|[A-Za-z_][\w.]*|&&|\|\||[=!<>~]=|\S/g;
const comparisons = ["==", "!=", "<", "<=", ">", ">=", "~="];
const maxDepth = 50;

/** The query with its `$n` parameters filled in, or `undefined` if it is not of the part that we know. */
export function parseQuery(text: string, parameterList = "[]"): Query | undefined {
  const parameters = parser(parameterList, []).list();
  return parameters && parser(text, parameters).whole();
}

function parser(
  text: string,
  parameters: readonly Query[],
): { list(): Query[] | undefined; whole(): Query | undefined } {
  const tokens = text.match(token) ?? [];
  let at = 0;
  let depth = 0;

  function take(expected: string): boolean {
    if (tokens[at] !== expected) return false;
    at++;
    return true;
  }

  function separated(separator: string, item: () => Query | undefined): Query[] | undefined {
    const items: Query[] = [];
    do {
      const next = item();
      if (!next) return undefined;
      items.push(next);
    } while (take(separator));
    return items;
  }

  function joined(is: "&&" | "||", operand: () => Query | undefined): Query | undefined {
    const operands = separated(is, operand);
    return operands && operands.length > 1 ? { is, operands } : operands?.[0];
  }

  function expression(): Query | undefined {
    return joined("||", () => joined("&&", comparison));
  }

  function comparison(): Query | undefined {
    const left = term();
    if (!left || !comparisons.includes(tokens[at])) return left;
    const op = tokens[at++];
    const right = term();
    return right && { is: "comparison", op, left, right };
  }

  function term(): Query | undefined {
    const result = ++depth > maxDepth ? undefined : termFrom(tokens[at++] ?? "");
    depth--;
    return result;
  }

  function termFrom(first: string): Query | undefined {
    if (first === "(") return closed(expression());
    if (first === "!") {
      const operand = term();
      return operand && { is: "!", operand };
    }
    if (/^\$\d/.test(first)) return parameters[Number(first.slice(1))];
    if (/^['"]./s.test(first)) return { is: "literal", text: first.slice(1, -1) };
    if (/^\/[^?\\]*\/$/.test(first)) return { is: "pattern", parts: first.slice(1, -1).split("*") };
    if (!/^[A-Za-z_]/.test(first)) return undefined;
    return take("(") ? closed(call(first)) : { is: "path", path: first };
  }

  function call(name: string): Query | undefined {
    if (["version", "range", "filter"].includes(name)) return term();
    if (!/^(?:this\.)?providedCapabilities\.exists$/.test(name)) return undefined;
    const variable = tokens[at++];
    const test = take("|") ? expression() : undefined;
    return test && { is: "exists", variable, test };
  }

  function closed(inner: Query | undefined): Query | undefined {
    return take(")") ? inner : undefined;
  }

  return {
    list(): Query[] | undefined {
      if (!take("[")) return undefined;
      const items = tokens[at] === "]" ? [] : separated(",", term);
      return take("]") && at === tokens.length ? items : undefined;
    },
    whole(): Query | undefined {
      const query = expression();
      return at === tokens.length ? query : undefined;
    },
  };
}
