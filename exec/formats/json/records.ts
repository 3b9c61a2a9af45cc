/** A run of JSON is a tape over raw text, and the token at which each record starts. */
import { childFields, type Field } from '../../../planner/types/data-type.js';
import { describeValue } from '../../values/describe.js';
import type { Notation } from '../cells/spelling.js';
import { COMMA, isLineEnd } from '../csv/syntax.js';
import { errorIn, type Flaw, NOT_UTF8 } from '../text/flaws.js';
import { type RunSetup, runsOf, type TextPart, TextRun } from '../text/run.js';
import type { TextSource } from '../text/source.js';
import { KeyNames } from './keys.js';
import { CLOSE_ARRAY, isSpace, OPEN_ARRAY, OPEN_OBJECT, unescaped } from './syntax.js';
import { FAULT, Tape } from './tape.js';

/** `values` follow one another as `lines` do, but each takes several lines. */
export type Framing = 'lines' | 'values' | 'array';

export interface Part extends TextPart {
  readonly framing: Framing;
  readonly isFirst: boolean;
  readonly isLast: boolean;
  /** Known once the files have been surveyed. */
  readonly reading?: Reading;
  /** The keys that were seen in this file's records. */
  readonly names?: readonly string[];
}

export interface Reading {
  /** Whether each record is the value of the one column, and not an object of columns. */
  readonly wraps: boolean;
  /** The only keys that a record may have, under a strict schema. */
  readonly allowed?: readonly string[];
  /** By the path of each value, such as `order.date`. */
  readonly notations: ReadonlyMap<string, Notation>;
}

const INCOMPLETE = -2;
/** What a cell's bounds and token take, and about what its value will. */
const CELL_BYTES = 12;
const NOT_JSON: readonly (readonly [RegExp, string])[] = [
  [/^(\/[/*]|#)/, 'JSON has no comments.'],
  [/^['‘“]/, 'JSON needs plain double quotes.'],
  [/^```/, 'Remove the Markdown fence.'],
];

export function readRuns(
  part: Part,
  setup: RunSetup,
  fields: readonly Field[] = [],
): Iterable<Run> {
  return runsOf(part, (source) => new Run(source, part, setup, widthOf(fields)));
}

function widthOf(fields: readonly Field[]): number {
  return fields.reduce((sum, { type }) => sum + 1 + widthOf(childFields(type)), 0);
}

/** Where a file of arrays stands: before the first, in it, between two, or in a later one. */
type Stage = 'before' | 'first' | 'between' | 'later';

export class Run extends TextRun {
  readonly tape: Tape = new Tape(this.text);
  readonly names: KeyNames = new KeyNames(this.tape);
  readonly records: Int32Array;
  readonly quotesAllText: boolean = true;
  private stage: Stage;
  private stageAtStart: Stage = 'before';

  constructor(
    source: TextSource,
    private readonly part: Part,
    setup: RunSetup,
    width: number,
  ) {
    super(source, part, setup);
    const { batchRows, batchBytes } = setup.limits;
    const affordable = Math.floor(batchBytes / (Math.max(width, 1) * CELL_BYTES));
    const maxRows = Math.max(1, Math.min(batchRows, affordable, part.end - part.start));
    this.records = setup.allocator.array(Int32Array, maxRows);
    this.stage = part.isFirst ? 'before' : 'first';
  }

  startOf(row: number): number {
    return this.tape.start(this.records[row]);
  }

  decode(start: number, end: number, quoted: boolean): string {
    const raw = this.text.decode(start, end);
    return quoted ? unescaped(raw) : raw;
  }

  protected override rewind(start: number): void {
    super.rewind(start);
    this.stage = this.stageAtStart;
  }

  protected findRecords(checksUtf8: boolean): void {
    const { text, tape, maxBytes } = this;
    const enough = Math.min(this.next + maxBytes, text.length);
    this.stageAtStart = this.stage;
    this.rows = tape.length = 0;
    let at = this.skipBetween(this.next);
    const first = at;
    while (at < text.length && (at < enough || at === first) && this.hasRoom()) {
      const end = this.record(at, checksUtf8);
      if (end === INCOMPLETE) break;
      at = this.skipBetween(end);
    }
    this.next = at;
    if (at === text.length && text.final && this.part.isLast && this.isInArray()) {
      const problem = 'The file ends before its array is closed. It may have been cut short.';
      throw errorIn(this.part.file, {
        code: 'MALFORMED_FILE',
        problem,
        position: text.position + at,
      });
    }
  }

  /** Tokens can take several times the room of their text. */
  private hasRoom(): boolean {
    return (
      this.rows === 0 || (this.rows < this.records.length && this.tape.length < this.maxBytes / 2)
    );
  }

  private isInArray(): boolean {
    return this.part.framing === 'array' && (this.stage === 'first' || this.stage === 'later');
  }

  /** Passes over spaces and commas, and the brackets of the arrays that hold the records. */
  private skipBetween(from: number): number {
    const { bytes } = this.text;
    for (let at = this.tape.skipSpace(from); ; at = this.tape.skipSpace(at + 1)) {
      if (bytes[at] === COMMA) continue;
      if (this.part.framing !== 'array') return at;
      if (bytes[at] !== (this.isInArray() ? CLOSE_ARRAY : OPEN_ARRAY)) return at;
      this.stage =
        this.stage === 'before' ? 'first' : this.stage === 'between' ? 'later' : 'between';
    }
  }

  /** Returns the position after the record, which becomes a row or a flaw. */
  private record(start: number, checksUtf8: boolean): number {
    const { text, tape } = this;
    const token = tape.length;
    const end = this.scan(start);
    // More text could mend the fault, or lengthen a number.
    if ((end === FAULT ? tape.faultAt : end) >= text.length && !text.final) return INCOMPLETE;
    if (end !== FAULT && (!checksUtf8 || this.isUtf8(start, end))) {
      this.records[this.rows++] = token;
      return end;
    }
    tape.length = token;
    if (end === FAULT) return this.passFault(start);
    this.flaws.addRecord(this.malformedAt(start, NOT_UTF8));
    return end;
  }

  private scan(start: number): number {
    const { tape, stage } = this;
    const { bytes } = this.text;
    if (stage === 'between') return tape.fail(start, 'nothing after the array');
    // Pages of objects may be joined. Arrays of anything else are more likely rows than pages.
    if (stage === 'later' && bytes[start] !== OPEN_OBJECT) {
      return tape.fail(start, 'an object, as the file has several arrays');
    }
    const end = tape.value(start, 0);
    if (end === FAULT || bytes[start] === OPEN_OBJECT || bytes[start] === OPEN_ARRAY) return end;
    const stops = isSpace(bytes[end]) || bytes[end] === COMMA || bytes[end] === CLOSE_ARRAY;
    return stops ? end : tape.fail(end, 'a comma or a line end');
  }

  /** Only a line end shows where the next record starts. */
  private passFault(start: number): number {
    const { text, tape, part } = this;
    if (part.framing !== 'lines') throw errorIn(part.file, this.syntaxFlaw(tape.faultAt));
    let lineEnd = start;
    while (!isLineEnd(text.bytes[lineEnd])) lineEnd++;
    if (lineEnd === text.length && !text.final) return INCOMPLETE;
    const flaw = this.syntaxFlaw(Math.min(tape.faultAt, lineEnd), tape.faultAt >= lineEnd);
    const { value, position } = this.malformedAt(start, '');
    const problem = `${flaw.problem} To skip bad lines, set the option onBadRow.`;
    this.flaws.addRecord({ ...flaw, problem, value, position });
    return lineEnd;
  }

  private syntaxFlaw(at: number, isCutShort: boolean = false): Flaw {
    const flaw = this.malformedAt(at, '');
    if (isCutShort) return { ...flaw, problem: 'The line ends inside a JSON value.' };
    const rest = String(flaw.value);
    const found =
      at >= this.text.length
        ? 'the end of the file'
        : rest === ''
          ? 'a line end'
          : describeValue(rest);
    const hint = NOT_JSON.find(([pattern]) => pattern.test(rest))?.[1];
    const problem = `Invalid JSON: expected ${this.tape.expected}, but got ${found}.`;
    return { ...flaw, problem: hint ? `${problem} ${hint}` : problem };
  }
}
