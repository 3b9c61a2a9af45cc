/** Traversal shared by queries, logical plans and physical plans, which all name children alike. */

interface Node {
  readonly kind: string;
}

export function inputsOf<N extends Node>(node: N): readonly N[] {
  if ('input' in node) return [node.input as N];
  return 'inputs' in node ? (node.inputs as N[]) : [];
}

/** Returns the same node when no input changes, so that callers can detect a fixed point. */
export function withInputs<N extends Node>(node: N, inputs: readonly N[]): N {
  if (inputsOf(node).every((input, i) => input === inputs[i])) return node;
  return 'input' in node ? { ...node, input: inputs[0] } : { ...node, inputs };
}

export function mapInputs<N extends Node>(node: N, rewrite: (input: N, index: number) => N): N {
  return withInputs(node, inputsOf(node).map(rewrite));
}

export function transformUp<N extends Node>(node: N, rewrite: (node: N) => N): N {
  return rewrite(mapInputs(node, (input) => transformUp(input, rewrite)));
}

/** Every node of a tree, inputs first. */
export function nodesOf<N extends Node>(root: N): N[] {
  const nodes: N[] = [];
  for (const pending = [root]; pending.length > 0;) {
    nodes.push(pending.pop()!);
    for (const input of inputsOf(nodes[nodes.length - 1])) pending.push(input);
  }
  return nodes.reverse();
}

/** As `map`, but returns the same array when no item changes. */
export function mapChanged<T>(items: readonly T[], rewrite: (item: T) => T): readonly T[] {
  const after = items.map((item) => rewrite(item));
  return after.every((item, i) => item === items[i]) ? items : after;
}

/** Returns the same node when it has these values already. */
export function withChanges<N extends object>(node: N, changes: Partial<N>): N {
  const names = Object.keys(changes) as (keyof N)[];
  return names.every((name) => node[name] === changes[name]) ? node : { ...node, ...changes };
}

/** A chain this long is as easy to read as a tree, and far from the end of the stack. */
const LONGEST_CHAIN = 16;

/** As `reduce`, for an associative operation. The result is shallow however many items there are. */
export function balanced<T>(items: readonly T[], join: (left: T, right: T) => T): T {
  if (items.length <= LONGEST_CHAIN) return items.reduce((left, right) => join(left, right));
  const middle = items.length >> 1;
  return join(balanced(items.slice(0, middle), join), balanced(items.slice(middle), join));
}

export type Measures = Readonly<{ depth: number; size: number }>;

/** A shared node counts each time that it is used, but is visited once. Stops past `maxDepth`. */
export function measure<N extends object>(
  root: N,
  childrenOf: (node: N) => readonly N[],
  weigh: (node: N) => number,
  maxDepth: number,
): Measures {
  const known = new Map<N, Measures>();
  const visit = (node: N, level: number): Measures => {
    if (level > maxDepth) return { depth: Infinity, size: 0 };
    let [depth, size] = [0, weigh(node)];
    for (const child of childrenOf(node)) {
      const below = known.get(child) ?? visit(child, level + 1);
      depth = Math.max(depth, below.depth);
      size += below.size;
    }
    const measures = { depth: depth + 1, size };
    if (depth > 0) known.set(node, measures);
    return measures;
  };
  return visit(root, 1);
}
