/** Turns a file's schema into fields, each with the levels that place its values. */
import {
  BIGINT,
  type DataType,
  type Field,
  foreignType,
  INT64,
  type Int64Type,
  listOf,
  mapOf,
} from '../../../../planner/types/data-type.js';
import { readWide } from '../../../columns/wide.js';
import { distinctNames, fieldOf } from '../../fields.js';
import { Physical, Repetition } from '../constants.js';
import { malformed } from '../fault.js';
import type { Element, Footer } from './footer.js';
import { type LeafType, leafTypeOf, widthOf } from './leaf-type.js';

/**
 * A leaf stores a slot for each value, null and empty list. A slot starts an entry of a node if its
 * repetition level is at most `repeated` and its definition level at least `entered`. That entry is
 * not null if the definition level is at least `defined`.
 */
export interface Levels {
  readonly repeated: number;
  readonly entered: number;
  readonly defined: number;
}

export interface Leaf extends LeafType, Levels {
  /** Its place among the chunks of a row group. */
  readonly index: number;
  readonly physical: number;
  readonly width: number;
}

export interface Node extends Field, Levels {
  readonly children: readonly Node[];
  readonly leaf?: Leaf;
}

const TOP: Levels = { repeated: 0, entered: 0, defined: 0 };

export function leavesOf(node: Node): Leaf[] {
  return node.leaf ? [node.leaf] : node.children.flatMap(leavesOf);
}

/** With no `int64`, what the file tells of each 64-bit column decides its JS type. */
export function readSchema(footer: Footer, int64: Int64Type['js'] | undefined): Node[] {
  const columns = new SchemaReader(footer, int64).fields(footer.columns, TOP, []);
  const leaves = columns.flatMap(leavesOf);
  for (const { rows, chunks } of footer.groups) {
    if (chunks.length !== leaves.length) throw malformed('a row group does not match the schema');
    for (const { index, repeated } of leaves) {
      const { slots } = chunks[index];
      if (repeated === 0 ? slots !== rows : slots < rows)
        throw malformed('its row counts disagree');
    }
  }
  return columns;
}

type Path = readonly string[];

function insideList({ repeated, defined }: Levels): Levels {
  return { repeated: repeated + 1, entered: defined + 1, defined: defined + 1 };
}

function nested(name: string, type: DataType, levels: Levels, children: Node[]): Node {
  return { name, type, nullable: false, ...levels, children };
}

function listNode(name: string, levels: Levels, element: Node): Node {
  return nested(name, listOf(element.type, element.nullable), levels, [element]);
}

class SchemaReader {
  private leafCount: number = 0;

  constructor(
    private readonly footer: Footer,
    private readonly int64: Int64Type['js'] | undefined,
  ) {}

  fields(elements: readonly Element[], parent: Levels, path: Path): Node[] {
    const names = distinctNames(elements.map(({ name }) => name));
    return elements.map((element, i) => this.field({ ...element, name: names[i] }, parent, path));
  }

  private field(element: Element, parent: Levels, path: Path): Node {
    switch (element.repetition) {
      case Repetition.REQUIRED:
        return this.value(element, parent, path);
      case Repetition.OPTIONAL: {
        const levels = { ...parent, defined: parent.defined + 1 };
        return { ...this.value(element, levels, path), nullable: true };
      }
      case Repetition.REPEATED:
        return listNode(element.name, parent, this.value(element, insideList(parent), path));
      default:
        throw malformed('a column is neither required, optional nor repeated');
    }
  }

  /** The element as one present value, whatever its repetition. */
  private value(element: Element, levels: Levels, parentPath: Path): Node {
    const { name, annotation, children, physical } = element;
    const path = [...parentPath, name];
    if (physical !== undefined) return this.leaf(element, physical, levels, path);

    const wrapsRepeated = children.length === 1 && children[0].repetition === Repetition.REPEATED;
    if (wrapsRepeated && annotation.kind === 'list') return this.list(element, levels, path);
    if (wrapsRepeated && annotation.kind === 'map') return this.map(element, levels, path);
    const struct = this.struct(element, levels, path);
    if (children.length > 0 && annotation.kind !== 'foreign') return struct;
    const type = foreignType('name' in annotation ? annotation.name : 'empty group');
    return { ...struct, type };
  }

  private struct({ name, children }: Element, levels: Levels, path: Path): Node {
    const nodes = this.fields(children, levels, path);
    const fields = nodes.map(fieldOf);
    const tuple = this.hasJsForm(path) && fields.every((child, i) => child.name === `_${i + 1}`);
    return nested(name, { kind: 'struct', fields, ...(tuple && { tuple }) }, levels, nodes);
  }

  /** In the forms from before the standard, the repeated field is itself the element. */
  private list({ name, children: [entry] }: Element, levels: Levels, path: Path): Node {
    const isLegacy =
      entry.children.length !== 1 ||
      entry.children[0].repetition === Repetition.REPEATED ||
      entry.name === 'array' ||
      entry.name === `${name}_tuple`;
    const element = isLegacy
      ? this.value(entry, insideList(levels), path)
      : this.field(entry.children[0], insideList(levels), [...path, entry.name]);
    return listNode(name, levels, element);
  }

  private map(element: Element, levels: Levels, path: Path): Node {
    const [entry] = element.children;
    // A map with no values is a list of its keys.
    if (entry.children.length !== 2) return this.list(element, levels, path);
    const [key, value] = this.fields(entry.children, insideList(levels), [...path, entry.name]);
    return nested(element.name, mapOf(key.type, value.type, value.nullable), levels, [key, value]);
  }

  private leaf(element: Element, physical: number, levels: Levels, path: Path): Node {
    const index = this.leafCount++;
    const js = this.int64 ?? (this.needsBigint(physical, index, path) ? 'bigint' : 'number');
    const leaf: Leaf = {
      ...leafTypeOf(element, js === 'bigint' ? BIGINT : INT64),
      ...levels,
      index,
      physical,
      width: widthOf(physical, element.typeLength),
    };
    const { type } = leaf;
    return { name: element.name, type, nullable: false, ...levels, children: [], leaf };
  }

  private needsBigint(physical: number, index: number, path: Path): boolean {
    if (physical !== Physical.INT64) return false;
    if (this.hasJsForm(path)) return true;
    return this.footer.groups.some(
      ({ statistics }) => isUnsafe(statistics[index]?.min) || isUnsafe(statistics[index]?.max),
    );
  }

  private hasJsForm(path: Path): boolean {
    return this.footer.jsForms.has(JSON.stringify(path));
  }
}

function isUnsafe(bound: Uint8Array | undefined): boolean {
  if (bound?.length !== 8) return false;
  const words = new Int32Array(Uint8Array.from(bound).buffer);
  return typeof readWide(words, 0, 2) === 'bigint';
}
