import { HEAP } from '../columns/allocator.js';
import { whole } from '../columns/column.js';
import { unblamed } from '../functions/blame.js';
import type { Block } from '../memory/block.js';
import type { Memory } from '../memory/memory.js';
import { packValues } from '../values/pack.js';
import { valuesOf } from '../values/reader.js';
import { shapeOfValues } from '../values/shape.js';
import { roughBytes } from '../values/weigh.js';

/** A list of JS values that can be read many times. All but its last page is stored, and may spill. */
export class ValueBuffer implements Iterable<unknown> {
  private readonly pages: Block[] = [];
  private latest: unknown[] = [];
  private bytes: number = 0;

  constructor(
    private readonly memory: Memory,
    private readonly pageBytes: number = memory.settings.batchBytes,
  ) {}

  get isEmpty(): boolean {
    return this.pages.length === 0 && this.latest.length === 0;
  }

  addAll(values: Iterable<unknown>): this {
    for (const value of values) {
      this.latest.push(value);
      if ((this.bytes += roughBytes(value)) >= this.pageBytes) this.storePage();
    }
    return this;
  }

  [Symbol.iterator](): Iterator<unknown> {
    return this.pages.length === 0 ? this.latest.values() : this.forwards();
  }

  *backwards(): Generator<unknown, void, void> {
    yield* this.latest.toReversed();
    for (const page of this.pages.toReversed()) yield* this.read(page).toReversed();
  }

  free(): void {
    for (const page of this.pages.splice(0)) this.memory.free(page);
  }

  private *forwards(): Generator<unknown, void, void> {
    for (const page of this.pages) yield* this.read(page);
    yield* this.latest;
  }

  private storePage(): void {
    const { latest } = this;
    const batch = { length: latest.length, columns: [packValues(latest, shapeOfValues(latest))] };
    this.pages.push(unblamed(() => this.memory.write([[whole(batch)]])));
    this.latest = [];
    this.bytes = 0;
  }

  private read(page: Block): readonly unknown[] {
    return valuesOf(unblamed(() => this.memory.read(page, 0, HEAP)).columns[0], 'value');
  }
}
