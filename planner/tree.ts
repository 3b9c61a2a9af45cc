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
export function nodesOf<N extends Node>(node: N): N[] {
  return [...inputsOf(node).flatMap((input) => nodesOf(input)), node];
}
