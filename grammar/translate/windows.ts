/** Windows, their frames, and sort keys. */
import type { IToken } from 'chevrotain';
import { quote, suggest } from '../../planner/analyzer/expressions/names.js';
import type { Frame, Syntax, WindowSyntax } from '../../planner/expressions/syntax.js';
import { MICROS_PER_DAY } from '../../planner/time/units.js';
import type * as ast from '../ast.js';
import type { Source } from '../source.js';
import { K } from '../tokens.js';
import { type Context, keyOf, nameOf } from './context.js';
import { checkedKey } from './keys.js';
import { valueOf } from './syntax.js';

export type Translate = (expression: ast.Expression) => Syntax;

export function ordered(
  operand: Syntax,
  { direction, nulls }: Omit<ast.SortItem, 'value'>,
): Syntax {
  const descending = direction?.tokenType === K.DESC;
  const nullsFirst = nulls ? nulls.tokenType === K.FIRST : !descending;
  return { kind: 'order', operand, descending, nullsFirst };
}

/** A definition may build on those before it. */
export function withWindows(context: Context, definitions: readonly ast.NamedWindow[]): Context {
  const windows = new Map<string, ast.Window>();
  const within = { ...context, windows };
  for (const { name, window } of definitions) {
    if (windows.has(keyOf(name))) {
      const problem = `The window ${quote(nameOf(name))} is defined twice.`;
      throw context.source.invalid('DUPLICATE_NAME', name.startOffset, problem);
    }
    windows.set(keyOf(name), withBase(window, within));
  }
  return within;
}

function withBase(window: ast.Window, { source, windows }: Context): ast.Window {
  const { base: name } = window;
  if (!name) return window;
  const base = windows?.get(keyOf(name));
  if (!base) {
    const known = suggest(nameOf(name), [...(windows?.keys() ?? [])], 'named windows');
    throw source.invalid(
      'UNKNOWN_WINDOW',
      name.startOffset,
      `Unknown window ${quote(nameOf(name))}${known}`,
    );
  }
  if (window.partitionBy || (window.order && base.order) || (window.frame && base.frame)) {
    const problem = 'A window can add an order or a frame to the one it names, but not change it.';
    throw source.malformed(name.startOffset, problem);
  }
  return { ...base, order: base.order ?? window.order, frame: base.frame ?? window.frame };
}

export function windowOf(given: ast.Window, context: Context, translate: Translate): WindowSyntax {
  const { partitionBy = [], order = [], frame } = withBase(given, context);
  return {
    partitionBy: partitionBy.map((key) => translate(checkedKey(key, context))),
    order: order.map((item) => ordered(translate(checkedKey(item.value, context)), item)),
    frame: frame && frameOf(frame, context.source, translate),
  };
}

function frameOf(
  given: NonNullable<ast.Window['frame']>,
  source: Source,
  translate: Translate,
): Frame {
  const unit = given.unit.tokenType === K.ROWS ? 'rows' : 'range';
  const bounds = [given.start, given.end];
  const offsets = bounds.map((bound) => bound?.offset && translate(bound.offset));
  const inTime = offsets.some((offset) => offset?.kind === 'interval');
  const [start, end] = bounds.map((bound, i) => {
    if (!bound || bound.direction.tokenType === K.ROW) return 0;
    const offset = offsets[i];
    const distance = offset
      ? distanceOf(offset, { unit, inTime }, bound.direction, source)
      : Infinity;
    return bound.direction.tokenType === K.PRECEDING ? 0 - distance : distance;
  });
  if (start > end || start === Infinity || end === -Infinity) {
    throw source.malformed(given.unit.startOffset, 'This frame starts after it ends.');
  }
  return inTime ? { unit, start, end, inTime } : { unit, start, end };
}

function distanceOf(
  offset: Syntax,
  { unit, inTime }: Pick<Frame, 'unit' | 'inTime'>,
  { startOffset }: IToken,
  source: Source,
): number {
  let distance = inTime ? undefined : valueOf(offset);
  if (offset.kind === 'interval' && unit === 'range') {
    if (offset.units.includes('month')) {
      throw source.unsupported(startOffset, 'A frame of months or years', 'Count in days.');
    }
    const lengths = offset.units.map(
      (each, i) => Number(valueOf(offset.args[i])) * (each === 'day' ? MICROS_PER_DAY : 1),
    );
    distance = lengths.reduce((a, b) => a + b);
  }
  const fits = unit === 'rows' || inTime ? Number.isSafeInteger : Number.isFinite;
  if (typeof distance === 'number' && fits(distance) && distance >= 0) return distance;
  const wanted = unit === 'rows' ? 'a whole number' : inTime ? 'an INTERVAL' : 'a number';
  throw source.malformed(
    startOffset,
    `Expected ${wanted}, constant and not negative, before this.`,
  );
}
